#include "companion/scan/suggest/suggest.h"

#include <stdlib.h>
#include <string.h>

/* Room for what lint may say of one rule, and for the fixed remarks. */
#define REMARK_BYTES 512

static void free_suggestion(struct suggestion *suggestion)
{
	free(suggestion->path);
	free(suggestion->name_line);
	strings_free(&suggestion->examples);
	strings_free(&suggestion->shown);
	draft_free(&suggestion->draft);
}

/* Takes over the text. */
static struct suggestion new_suggestion(const char *path, size_t line,
					char *text)
{
	struct suggestion fresh = { .path = memory_copy(path),
				    .line = line,
				    .commands = 1 };

	strings_add(&fresh.examples,
		    line ? memory_format("%s:%zu: %s", path, line, text)
			 : memory_format("%s: %s", path, text));
	strings_add(&fresh.shown, text);
	return fresh;
}

static size_t total_length(const struct strings *strings)
{
	size_t length = 0;

	for (size_t i = 0; i < strings->count; i++)
		length += strlen(strings->items[i]) + 16;
	return length;
}

/* With room for escapes and folding. */
static size_t size_bound(const struct suggestion *suggestion)
{
	const struct draft *draft = &suggestion->draft;
	char *rule = terms_text(&draft->terms);
	size_t length = strlen(draft->obstacle ? draft->obstacle : rule);

	free(rule);
	return REMARK_BYTES + 2 * length + 3 * strlen(suggestion->path) +
	       total_length(&suggestion->examples) +
	       total_length(&draft->warnings) +
	       total_length(&draft->assumptions) + total_length(&draft->losses);
}

static void add_commands(struct suggestion *into, const struct suggestion *from)
{
	into->commands += from->commands;
	into->add_ons &= from->add_ons;
	for (size_t i = 0; i < from->shown.count; i++) {
		if (strings_have(&into->shown, from->shown.items[i]))
			continue;
		if (into->shown.count == SUGGESTION_MAX_EXAMPLES) {
			into->has_others = true;
			return;
		}
		strings_add(&into->shown, memory_copy(from->shown.items[i]));
		strings_add(&into->examples,
			    memory_copy(from->examples.items[i]));
	}
	into->has_others |= from->has_others;
}

static bool merge(struct suggestion *into, const struct suggestion *from)
{
	if (into->name_line || from->name_line)
		return false;
	if (into->draft.obstacle || from->draft.obstacle) {
		if (!into->draft.obstacle || !from->draft.obstacle ||
		    strcmp(into->shown.items[0], from->shown.items[0]) != 0)
			return false;
	} else if (!draft_merge(&into->draft, &from->draft)) {
		return false;
	}
	add_commands(into, from);
	return true;
}

/* Takes it over. */
static void add(struct suggestions *suggestions, struct suggestion fresh)
{
	size_t bytes = size_bound(&fresh);
	bool has_room = suggestions->bytes + bytes < RULE_FILE_MAX_BYTES;

	for (size_t i = 0; has_room && i < suggestions->count; i++) {
		struct suggestion *alike = &suggestions->items[i];

		if (!merge(alike, &fresh))
			continue;
		suggestions->bytes -= alike->bytes;
		suggestions->bytes += alike->bytes = size_bound(alike);
		free_suggestion(&fresh);
		return;
	}
	if (has_room && suggestions->count < SUGGESTIONS_MAX) {
		suggestions->bytes += fresh.bytes = bytes;
		*APPEND(suggestions->items, suggestions->count) = fresh;
		return;
	}
	suggestions->left_out++;
	free_suggestion(&fresh);
}

void suggestions_add(struct suggestions *suggestions, struct rule_file *files,
		     const char *path, const struct finding *finding,
		     add_on_set add_ons, bool is_by_name)
{
	const struct command *command = &finding->command;
	struct suggestion fresh =
		new_suggestion(path, finding->line,
			       explain_command(tool_name(command->tool),
					       command, NO_WORD, NULL));

	fresh.add_ons = add_ons;
	draft_rule(&fresh.draft, files, finding, suggestions->is_strict);
	if (is_by_name)
		strings_add(
			&fresh.draft.assumptions,
			memory_format(
				"%s loads or runs %s, since a file of that domain names it",
				finding->caller, basename(path)));
	add(suggestions, fresh);
}

static void ignore_error(void *context, const char *path,
			 const struct rule_error *error)
{
	(void)context;
	(void)path;
	(void)error;
}

void suggestions_add_line(struct suggestions *suggestions,
			  struct rule_file **files, const char *path,
			  const struct event *event)
{
	struct suggestion fresh =
		new_suggestion(path, event->line, memory_copy(event->message));
	struct rule_file *file = NULL;

	if (event->rule)
		file = rule_file_parse("", event->rule, strlen(event->rule),
				       ignore_error, NULL);
	if (file) {
		file->next = *files;
		*files = file;
		fresh.name_line = memory_copy(event->rule);
	} else {
		fresh.draft.remedy = REMEDY_BY_HAND;
		fresh.draft.obstacle = memory_copy(
			"reserve each name that this chain can have");
	}
	add(suggestions, fresh);
}

/* A draft that has grown may now differ from another in one field only. */
static bool merge_again(struct suggestions *suggestions)
{
	struct suggestion *items = suggestions->items;
	size_t kept = 0, before = suggestions->count;

	for (size_t i = 0; i < before; i++) {
		size_t into = 0;

		while (into < kept && !merge(&items[into], &items[i]))
			into++;
		if (into < kept)
			free_suggestion(&items[i]);
		else
			items[kept++] = items[i];
	}
	suggestions->count = kept;
	return kept < before;
}

static void drop_covered(struct suggestions *suggestions)
{
	struct suggestion *items = suggestions->items;
	size_t kept = 0;

	for (size_t i = 0; i < suggestions->count; i++) {
		const struct draft *widest = &items[i].draft;

		while (widest->cover)
			widest = widest->cover;
		for (size_t k = 0;
		     items[i].draft.cover && k < suggestions->count; k++)
			if (&items[k].draft == widest)
				add_commands(&items[k], &items[i]);
	}
	for (size_t i = 0; i < suggestions->count; i++)
		if (items[i].draft.cover)
			free_suggestion(&items[i]);
		else
			items[kept++] = items[i];
	suggestions->count = kept;
}

void suggestions_finish(struct suggestions *suggestions,
			struct rule_file *files,
			const struct add_on_use *add_ons)
{
	struct draft *drafts[SUGGESTIONS_MAX];
	size_t count = 0, commands;

	while (merge_again(suggestions))
		;
	for (size_t i = 0; i < suggestions->count; i++) {
		struct suggestion *each = &suggestions->items[i];

		if (!each->name_line && !each->draft.obstacle)
			drafts[count++] = &each->draft;
	}
	drafts_examine(drafts, count, files);
	drop_covered(suggestions);
	for (size_t i = 0; i < suggestions->count; i++)
		suggestions->items[i].add_on = add_ons_best(
			add_ons, suggestions->items[i].add_ons, &commands);
}

void suggestions_free(struct suggestions *suggestions)
{
	for (size_t i = 0; i < suggestions->count; i++)
		free_suggestion(&suggestions->items[i]);
	free(suggestions->items);
}
