/*
 * The project's tables describe the project's rules, and a device may build in
 * others. A difference fails until one of the device's tables has the same command,
 * so a rule that is wider than its author meant does not go unseen.
 */
#include "tests/android/as_built.h"

#include "load/config.h"
#include "tests/policy/table.h"

#include <fts.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PROJECT_TABLES "/tests/policy/cases/"
#define ADD_ONS "rules/add-ons/"

struct run {
	const char *folder;
	const char *kind;
	as_built_failure_fn *fail;
	size_t cases;
	/* The table's path below PROJECT_TABLES, or NULL if it is the device's. */
	const char *table;
	char **device_commands;
	size_t device_count;
};

static bool starts_with(const char *text, const char *start)
{
	return strncmp(text, start, strlen(start)) == 0;
}

static bool ends_with(const char *text, const char *end)
{
	return strlen(text) >= strlen(end) &&
	       strcmp(text + strlen(text) - strlen(end), end) == 0;
}

/* A path starts wherever the project is in the tree. */
static bool is_built_in(const char *path_end)
{
	for (struct rule_file *file = builtin_rules; file; file = file->next)
		if (ends_with(file->path, path_end))
			return true;
	return false;
}

static const char *file_of(const struct rule *rule)
{
	for (struct rule_file *file = builtin_rules; file; file = file->next)
		for (size_t i = 0; i < file->rule_count; i++)
			if (rule == &file->rules[i])
				return file->path;
	return "";
}

/* The table add-ons/NAME.KIND is for rules/add-ons/NAME.rules. */
static bool is_table_for(const char *table, const char *rule_file)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "rules/%.*s.rules",
		 (int)strcspn(table, "."), table);
	return ends_with(rule_file, path);
}

static bool table_applies(const char *table)
{
	bool is_strict = is_built_in("rules/strict/base.rules");

	if (starts_with(table, "strict/"))
		return is_strict;
	if (!starts_with(table, "add-ons/"))
		return !is_strict || !ends_with(table, ".allow");
	for (struct rule_file *file = builtin_rules; file; file = file->next)
		if (is_table_for(table, file->path))
			return true;
	return false;
}

/* The words, quoted in one way. Tables may quote the same command in several. */
static char *command_of(const struct table_case *one)
{
	static char bytes[4 * COMMAND_MAX_BYTES];
	struct text text = text_in(bytes, sizeof(bytes));

	for (size_t i = 0; i < one->line.count; i++) {
		text_add_word(&text, one->line.words[i], sizeof(bytes));
		text_add(&text, " ");
	}
	return bytes;
}

static void note_device_case(const struct table_case *one, void *context)
{
	struct run *run = context;
	char *command;

	if (!one->verdict)
		return;
	command = strdup(command_of(one));
	run->device_commands =
		realloc(run->device_commands,
			(run->device_count + 1) * sizeof(command));
	if (!command || !run->device_commands)
		abort();
	run->device_commands[run->device_count++] = command;
}

static bool device_has_case(const struct run *run, const struct table_case *one)
{
	const char *command = command_of(one);

	for (size_t i = 0; i < run->device_count; i++)
		if (strcmp(run->device_commands[i], command) == 0)
			return true;
	return false;
}

/* Whether the choice among the project's own rule files explains the verdict. */
static bool is_by_choice(const struct run *run, const struct verdict *verdict)
{
	const char *file = file_of(verdict->rule);

	if (strcmp(run->kind, ".allow") == 0)
		return verdict->request.subject == SUBJECT_IP_RULE &&
		       !starts_with(run->table, "add-ons/") &&
		       !is_built_in("/legacy-ip-rule.rules");
	return strcmp(run->kind, ".refuse") == 0 && strstr(file, ADD_ONS) &&
	       !is_table_for(run->table, file);
}

static bool case_applies(const struct run *run, const struct table_case *one)
{
	return !run->table || !one->verdict ||
	       !(device_has_case(run, one) || is_by_choice(run, one->verdict));
}

/* A reason quotes the nearest rule, so more rules can change the project's reasons. */
static bool case_passes(const struct run *run, const struct table_case *one)
{
	if (run->table && one->verdict && strcmp(run->kind, ".refuse") == 0)
		return one->verdict->outcome == OUTCOME_REFUSED;
	return one->holds;
}

static void report(const struct run *run, const struct table_case *one)
{
	const struct rule *rule = one->verdict ? one->verdict->rule : NULL;
	char bytes[3 * REFUSAL_MAX_BYTES];
	struct text text = text_in(bytes, sizeof(bytes));

	text_add(&text, one->text);
	text_add(&text, "\n    got: ");
	text_add(&text, one->found);
	if (rule && strcmp(run->kind, ".refuse") == 0) {
		text_add(&text, " by the rule ");
		text_add(&text, rule->name);
		text_add(&text, " of ");
		text_add(&text, file_of(rule));
	}
	if (run->table && one->verdict)
		text_add(
			&text,
			"\n    If that is meant, put the command in one of the device's tables.");
	run->fail(one->path, one->number, bytes);
}

static void check_case(const struct table_case *one, void *context)
{
	struct run *run = context;

	if (!case_applies(run, one))
		return;
	run->cases++;
	if (!case_passes(run, one))
		report(run, one);
}

static void note_table(struct run *run, const char *path)
{
	if (!run->table &&
	    (ends_with(path, ".allow") || ends_with(path, ".refuse") ||
	     ends_with(path, ".reads")))
		table_run(path, note_device_case, run);
}

static void check_table(struct run *run, const char *path)
{
	if (!ends_with(path, run->kind) ||
	    (run->table && !table_applies(run->table)))
		return;
	if (table_run(path, check_case, run) == 0)
		run->fail(path, 0, "The table cannot be read, or has no case.");
}

static void visit_files(struct run *run,
			void (*visit)(struct run *run, const char *path))
{
	char *const roots[] = { (char *)run->folder, NULL };
	FTS *tree = fts_open(roots, FTS_LOGICAL | FTS_NOCHDIR, NULL);
	const FTSENT *entry;

	if (!tree)
		abort();
	while ((entry = fts_read(tree))) {
		const char *below = entry->fts_path + strlen(run->folder);

		run->table = starts_with(below, PROJECT_TABLES)
				     ? below + strlen(PROJECT_TABLES)
				     : NULL;
		if (entry->fts_info == FTS_F)
			visit(run, entry->fts_path);
		else if (entry->fts_info != FTS_D && entry->fts_info != FTS_DP)
			run->fail(entry->fts_path, 0, "It cannot be read.");
	}
	fts_close(tree);
}

size_t as_built_run(const char *folder, const char *kind,
		    as_built_failure_fn *fail)
{
	struct run run = { .folder = folder, .kind = kind, .fail = fail };

	visit_files(&run, note_table);
	visit_files(&run, check_table);
	for (size_t i = 0; i < run.device_count; i++)
		free(run.device_commands[i]);
	free(run.device_commands);
	return run.cases;
}
