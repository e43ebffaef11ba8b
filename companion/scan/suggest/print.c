/* The suggestions as a rule file, and as JSON. */
#include <stdlib.h>
#include <string.h>

#include "companion/scan/suggest/suggest.h"
#include "companion/terminal.h"

#define FOLD_COLUMN 76

#define NO_DOMAIN "scan cannot tell which domain sends this"

static bool lacks_caller(const struct suggestion *suggestion)
{
	return !suggestion->name_line && !suggestion->draft.obstacle &&
	       !terms_have(&suggestion->draft.terms, FIELD_CALLER);
}

/* Without a caller, every domain would gain this exception. */
static bool is_held_back(const struct suggestions *suggestions,
			 const struct suggestion *suggestion)
{
	return suggestions->needs_callers && lacks_caller(suggestion);
}

static void print_folded(char *rule, const char *start)
{
	size_t column = 0;

	fputs(start, stdout);
	for (char *word; (word = strsep(&rule, " ")); column += strlen(word)) {
		if (column && column + strlen(word) >= FOLD_COLUMN) {
			printf(" \\\n%s\t", start);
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

static void print_remarks(const char *start, const struct strings *texts)
{
	for (size_t i = 0; i < texts->count; i++)
		print_remark(STYLE_DOUBT, start, texts->items[i]);
}

static void print_obstacle(const struct draft *draft)
{
	if (draft->remedy == REMEDY_WAIT)
		print_remark(STYLE_GOOD,
			     "No rule is needed: ", draft->obstacle);
	else if (draft->remedy == REMEDY_BY_HAND)
		print_remark(STYLE_BAD,
			     "This is left to you: ", draft->obstacle);
	else if (draft->remedy == REMEDY_EXTENSION)
		print_remark(STYLE_DOUBT,
			     "An allow line is not enough: ", draft->obstacle);
	else
		print_remark(STYLE_BAD,
			     "No rule can allow this: ", draft->obstacle);
}

static void print_rule(const struct suggestions *suggestions, size_t index)
{
	const struct suggestion *suggestion = &suggestions->items[index];
	const struct draft *draft = &suggestion->draft;
	char *rule = draft_text(draft, index + 1), *open;

	print_remarks("It assumes that ", &draft->assumptions);
	print_remarks("It gives up: ", &draft->losses);
	print_remarks("warning: ", &draft->warnings);
	if (is_held_back(suggestions, suggestion)) {
		print_remark(STYLE_BAD, NO_DOMAIN,
			     ". If one does, name it and take the # away");
		open = memory_join(rule, " caller=DOMAIN", "");
		print_folded(open, "#");
		free(open);
	} else {
		if (suggestions->is_strict && lacks_caller(suggestion))
			print_remark(
				STYLE_DOUBT, NO_DOMAIN,
				", so the rule is for every domain; add caller=DOMAIN");
		print_folded(rule, "");
	}
	free(rule);
}

static void print_suggestion(const struct suggestions *suggestions,
			     size_t index)
{
	const struct suggestion *suggestion = &suggestions->items[index];

	for (size_t i = 0; i < suggestion->examples.count; i++) {
		fputs("# ", stdout);
		terminal_print(stdout, suggestion->examples.items[i]);
		putchar('\n');
	}
	if (suggestion->has_others)
		printf("# and others, %zu in all\n", suggestion->commands);
	if (suggestion->add_on)
		print_remark(STYLE_GOOD, "A shipped add-on allows this: ",
			     suggestion->add_on);
	if (suggestion->name_line)
		printf("# A drop-in may not reserve a name, so build this line in.\n%s\n",
		       suggestion->name_line);
	else if (suggestion->draft.obstacle)
		print_obstacle(&suggestion->draft);
	else
		print_rule(suggestions, index);
}

void suggestions_print(const struct suggestions *suggestions)
{
	for (size_t i = 0; i < suggestions->count; i++) {
		print_suggestion(suggestions, i);
		putchar('\n');
	}
	if (suggestions->left_out)
		printf("# Left out, past %zu suggestions: %zu refused command%s.\n",
		       suggestions->count, suggestions->left_out,
		       terminal_plural(suggestions->left_out));
}

static struct json_object *suggestion_json(
	const struct suggestions *suggestions, size_t index)
{
	const struct suggestion *suggestion = &suggestions->items[index];
	const struct draft *draft = &suggestion->draft;
	const char *obstacle = is_held_back(suggestions, suggestion)
				       ? NO_DOMAIN
				       : draft->obstacle;
	struct json_object *record = json_record();
	char *rule = NULL;

	if (suggestion->name_line)
		rule = memory_copy(suggestion->name_line);
	else if (!obstacle)
		rule = draft_text(draft, index + 1);
	json_set(record, "file", json_text(suggestion->path));
	json_set(record, "line", json_number(suggestion->line));
	json_set(record, "commands", json_number(suggestion->commands));
	json_set(record, "rule", json_text(rule));
	json_set(record, "obstacle", json_text(obstacle));
	json_set(record, "warnings",
		 rule ? json_texts(&draft->warnings) : json_list());
	json_set(record, "assumes", json_texts(&draft->assumptions));
	json_set(record, "gives_up", json_texts(&draft->losses));
	json_set(record, "add_on", json_text(suggestion->add_on));
	free(rule);
	return record;
}

void suggestions_json(const struct suggestions *suggestions)
{
	json_begin_list("suggestions");
	for (size_t i = 0; i < suggestions->count; i++)
		json_item(suggestion_json(suggestions, i));
	json_end_list();
	json_member("suggestions_left_out", json_number(suggestions->left_out));
}
