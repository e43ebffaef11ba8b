/* netutils-policy lint: errors and likely mistakes in rule files. */
#include "companion/lint/lint.h"

#include <stdlib.h>
#include <string.h>

#include "companion/lint/accepted.h"
#include "companion/lint/warnings.h"
#include "companion/options.h"
#include "companion/terminal.h"
#include "load/read.h"
#include "policy/rules/extension.h"

struct tally {
	bool json;
	size_t errors, warnings;
	struct accepted accepted;
};

static void report(void *context, const char *path, struct place place,
		   const char *kind, const char *message)
{
	struct tally *tally = context;
	bool is_error = strcmp(kind, "error") == 0;
	const char *severity = is_error ? "error" : "warning";

	if (!is_error && accepted_has(&tally->accepted, path, place.line, kind))
		return;
	tally->errors += is_error;
	tally->warnings += !is_error;
	if (tally->json) {
		struct json_object *record = json_record();

		json_set(record, "file", json_text(path));
		json_set(record, "line",
			 place.line ? json_number(place.line) : NULL);
		json_set(record, "column",
			 place.line ? json_number(place.column) : NULL);
		json_set(record, "severity", json_text(severity));
		json_set(record, "kind", json_text(kind));
		json_set(record, "message", json_text(message));
		json_item(record);
		return;
	}
	terminal_print(stdout, path);
	if (place.line)
		printf(":%u:%u", place.line, place.column);
	fputs(": ", stdout);
	terminal_say(is_error ? STYLE_BAD : STYLE_DOUBT, severity);
	fputs(": ", stdout);
	terminal_print(stdout, message);
	if (!is_error)
		printf(" [%s]", kind);
	putchar('\n');
}

static void report_error(void *context, const char *path,
			 const struct rule_error *error)
{
	report(context, path, error->place, "error", error->message);
}

static bool have_a_line_in_common(const struct rule_file *a,
				  const struct rule_file *b)
{
	for (size_t i = 0; i < a->rule_count; i++)
		for (size_t k = 0; k < b->rule_count; k++)
			if (strcmp(a->rules[i].name, b->rules[k].name) == 0)
				return true;
	for (size_t i = 0; i < a->name_count; i++)
		for (size_t k = 0; k < b->name_count; k++)
			if (strcmp(a->names[i].pattern.source,
				   b->names[k].pattern.source) == 0)
				return true;
	for (size_t i = 0; i < a->extension_count; i++)
		if (extension_find(b, b->next, a->extensions[i].kind,
				   a->extensions[i].name))
			return true;
	return false;
}

/* A file in force that is being linted would seem a duplicate of itself. */
static bool is_among(const struct rule_file *file,
		     const struct rule_file *linted)
{
	for (; linted; linted = linted->next)
		if (strcmp(basename(file->path), basename(linted->path)) == 0 &&
		    have_a_line_in_common(file, linted))
			return true;
	return false;
}

static void find_warnings(const struct ruleset *rules, struct rule_file *linted,
			  struct tally *tally)
{
	/* Copies, so that the list in force keeps its links. */
	struct rule_file *others = NULL;
	size_t count = 0;

	for (const struct rule_file *file = rules->files; file;
	     file = file->next)
		if (!is_among(file, linted))
			*APPEND(others, count) = *file;
	for (size_t i = 0; i < count; i++)
		others[i].next = i + 1 < count ? &others[i + 1] : linted;
	warnings_find(count ? others : linted, linted, report, tally);
	free(others);
}

static void finish(const struct tally *tally, size_t files)
{
	if (tally->json) {
		json_end_list();
		json_member("errors", json_number(tally->errors));
		json_member("warnings", json_number(tally->warnings));
		json_end();
		return;
	}
	printf("%zu file%s: %zu error%s, %zu warning%s\n", files,
	       terminal_plural(files), tally->errors,
	       terminal_plural(tally->errors), tally->warnings,
	       terminal_plural(tally->warnings));
}

static enum status lint(const struct options *options)
{
	struct tally tally = { .json = options->json };
	struct rule_file *linted = NULL, **end = &linted;

	if (!options->operand_count)
		return subcommand_misuse(&lint_subcommand, "name a rule file",
					 NULL);
	if (options->json) {
		ruleset_begin_json(&options->rules);
		json_begin_list("problems");
	}
	for (size_t i = 0; i < options->operand_count; i++) {
		*end = rule_file_read(options->operands[i], report_error,
				      &tally);
		if (!*end)
			continue;
		accepted_read(&tally.accepted, (*end)->path);
		end = &(*end)->next;
	}
	find_warnings(&options->rules, linted, &tally);
	finish(&tally, options->operand_count);
	accepted_free(&tally.accepted);
	ruleset_free_files(&linted);
	if (tally.errors)
		return STATUS_ERROR;
	return options->strict && tally.warnings ? STATUS_FAILED : STATUS_OK;
}

static enum status run(int argc, char **argv)
{
	return options_run(&lint_subcommand, TAKES_STRICT, argc, argv, lint);
}

const struct subcommand lint_subcommand = {
	.name = "lint",
	.arguments = "[OPTION]... FILE...",
	.summary = "Find errors and likely mistakes in rule files",
	.help = "The files are judged beside each other and the rules in force.\n\n"
		"  --strict       fail on a warning\n" HELP_ADD HELP_JSON
		"\nExit status: 0 no error, 1 a warning under --strict, 2 an error or bad usage.\n"
		"\nExample:\n"
		"  " PROGRAM " lint device.rules\n",
	.run = run,
};
