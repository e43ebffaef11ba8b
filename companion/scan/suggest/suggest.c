#include "companion/scan/suggest/suggest.h"

#include <stdlib.h>
#include <string.h>

#include "companion/scan/suggest/draft.h"
#include "companion/terminal.h"

#define FOLD_COLUMN 76
/* Room for what lint may say of one rule. */
#define LINT_BYTES 384

struct suggestion {
	char *path, *command; /* of the first command that asks for it */
	size_t line;
	size_t commands;
	const char *add_on; /* a shipped one that allows the command, or NULL */
	struct draft draft;
};

static void free_suggestion(struct suggestion *suggestion)
{
	free(suggestion->path);
	free(suggestion->command);
	draft_free(&suggestion->draft);
}

static bool are_alike(const struct suggestion *a, const struct suggestion *b)
{
	if (!a->draft.conditions || !b->draft.conditions)
		return a->draft.conditions == b->draft.conditions &&
		       strcmp(a->command, b->command) == 0;
	return a->draft.subject == b->draft.subject &&
	       strcmp(a->draft.conditions, b->draft.conditions) == 0;
}

static struct suggestion *find_alike(const struct suggestions *suggestions,
				     const struct suggestion *fresh)
{
	for (size_t i = 0; i < suggestions->count; i++)
		if (are_alike(&suggestions->items[i], fresh))
			return &suggestions->items[i];
	return NULL;
}

static void merge(struct strings *into, const struct strings *from)
{
	for (size_t i = 0; i < from->count; i++)
		strings_add_once(into, memory_copy(from->items[i]));
}

/* With room for escapes, folding, and the operations that may yet be merged in. */
static size_t size_bound(const struct suggestion *suggestion)
{
	const struct draft *draft = &suggestion->draft;
	size_t bytes = LINT_BYTES + 256 + 4 * strlen(suggestion->path) +
		       strlen(suggestion->command) +
		       2 * strlen(draft->conditions ? draft->conditions
						    : draft->obstacle);

	for (size_t i = 0; i < draft->warnings.count; i++)
		bytes += 4 * strlen(draft->warnings.items[i]);
	return bytes;
}

void suggestions_add(struct suggestions *suggestions, struct rule_file *files,
		     const char *path, const struct finding *finding,
		     const char *add_on)
{
	const struct command *command = &finding->command;
	struct suggestion *alike, fresh = {
		.path = memory_copy(path),
		.command = explain_command(tool_name(command->tool), command,
					   NO_WORD, NULL),
		.line = finding->line,
		.commands = 1,
		.add_on = add_on,
	};

	draft_rule(&fresh.draft, files, finding);
	alike = find_alike(suggestions, &fresh);
	if (alike) {
		alike->commands++;
		if (alike->add_on != add_on)
			alike->add_on = NULL;
		merge(&alike->draft.ops, &fresh.draft.ops);
		merge(&alike->draft.warnings, &fresh.draft.warnings);
	} else if (suggestions->count < SUGGESTIONS_MAX &&
		   suggestions->bytes + size_bound(&fresh) <
			   RULE_FILE_MAX_BYTES) {
		suggestions->bytes += size_bound(&fresh);
		*APPEND(suggestions->items, suggestions->count) = fresh;
		return;
	} else {
		suggestions->left_out++;
	}
	free_suggestion(&fresh);
}

void suggestions_finish(struct suggestions *suggestions,
			struct rule_file *files)
{
	struct draft *drafts[SUGGESTIONS_MAX];

	for (size_t i = 0; i < suggestions->count; i++)
		drafts[i] = &suggestions->items[i].draft;
	drafts_examine(drafts, suggestions->count, files);
}

static void print_folded(char *rule)
{
	size_t column = 0;

	for (char *word; (word = strsep(&rule, " ")); column += strlen(word)) {
		if (column && column + strlen(word) >= FOLD_COLUMN) {
			fputs(" \\\n\t", stdout);
			column = 8;
		} else if (column) {
			putchar(' ');
			column++;
		}
		fputs(word, stdout);
	}
	putchar('\n');
}

/* The full stop keeps a last backslash from the end of the line. */
static void print_remark(enum style style, const char *start, const char *text)
{
	printf("%s# %s", terminal_style(style), start);
	terminal_print(stdout, text);
	printf(".%s\n", terminal_style(STYLE_PLAIN));
}

static void print_obstacle(const struct draft *draft)
{
	if (draft->remedy == REMEDY_WAIT)
		print_remark(STYLE_GOOD,
			     "No rule is needed: ", draft->obstacle);
	else if (draft->remedy == REMEDY_EXTENSION)
		print_remark(STYLE_DOUBT,
			     "An allow line is not enough: ", draft->obstacle);
	else
		print_remark(STYLE_BAD,
			     "No rule can allow this: ", draft->obstacle);
}

static void print_suggestion(const struct suggestion *suggestion, size_t index)
{
	char *rule;

	fputs("# ", stdout);
	terminal_print(stdout, suggestion->path);
	if (suggestion->line)
		printf(":%zu", suggestion->line);
	if (suggestion->commands > 1)
		printf(" and %zu more", suggestion->commands - 1);
	printf(": %s\n", suggestion->command);
	if (suggestion->add_on)
		print_remark(STYLE_GOOD, "A shipped add-on allows this: ",
			     suggestion->add_on);
	if (suggestion->draft.obstacle) {
		print_obstacle(&suggestion->draft);
		return;
	}
	for (size_t i = 0; i < suggestion->draft.warnings.count; i++)
		print_remark(STYLE_DOUBT,
			     "warning: ", suggestion->draft.warnings.items[i]);
	rule = draft_text(&suggestion->draft, index + 1);
	print_folded(rule);
	free(rule);
}

void suggestions_print(const struct suggestions *suggestions)
{
	for (size_t i = 0; i < suggestions->count; i++) {
		print_suggestion(&suggestions->items[i], i);
		putchar('\n');
	}
	if (suggestions->left_out)
		printf("# Left out, past %zu suggestions: %zu refused command%s.\n",
		       suggestions->count, suggestions->left_out,
		       terminal_plural(suggestions->left_out));
}

void suggestions_json(const struct suggestions *suggestions)
{
	json_begin_list("suggestions");
	for (size_t i = 0; i < suggestions->count; i++) {
		const struct suggestion *suggestion = &suggestions->items[i];
		struct json_object *record = json_record(), *list = json_list();
		char *rule = suggestion->draft.obstacle
				     ? NULL
				     : draft_text(&suggestion->draft, i + 1);

		for (size_t k = 0; rule && k < suggestion->draft.warnings.count;
		     k++)
			json_push(
				list,
				json_text(suggestion->draft.warnings.items[k]));
		json_set(record, "file", json_text(suggestion->path));
		json_set(record, "line", json_number(suggestion->line));
		json_set(record, "commands", json_number(suggestion->commands));
		json_set(record, "rule", json_text(rule));
		json_set(record, "obstacle",
			 json_text(suggestion->draft.obstacle));
		json_set(record, "warnings", list);
		json_set(record, "add_on", json_text(suggestion->add_on));
		json_item(record);
		free(rule);
	}
	json_end_list();
	json_member("suggestions_left_out", json_number(suggestions->left_out));
}

void suggestions_free(struct suggestions *suggestions)
{
	for (size_t i = 0; i < suggestions->count; i++)
		free_suggestion(&suggestions->items[i]);
	free(suggestions->items);
}
