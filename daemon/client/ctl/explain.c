#include "daemon/client/ctl/explain.h"

#include <stdio.h>
#include <string.h>

#include "daemon/client/ctl/syntax.h"

#define WORD_SHOWN_BYTES 60

static void add_wanted(struct text *text, const struct usage_part *part)
{
	const struct value_type *type = syntax_value_type(part);

	if (!type) {
		text_add(text, part->text);
		return;
	}
	text_add(text, type->what);
	if (type->choices && type->fits) {
		text_add(text, " (");
		text_add(text, type->choices);
		text_add(text, ")");
	}
}

static bool reads_alike(const struct usage_part *a, const struct usage_part *b)
{
	const struct value_type *left = syntax_value_type(a);
	const struct value_type *right = syntax_value_type(b);

	return left && right && !strcmp(left->what, right->what);
}

/* As in "add|remove or legacy". */
static void add_all_wanted(struct text *text, const struct progress *progress)
{
	for (size_t i = 0; i < progress->next_count; i++) {
		if (i &&
		    reads_alike(&progress->next[i - 1], &progress->next[i]))
			continue;
		if (i)
			text_add(text,
				 i + 1 < progress->next_count ? ", " : " or ");
		add_wanted(text, &progress->next[i]);
	}
}

bool explain_syntax(struct text *text, const char *const *words, size_t count)
{
	struct progress progress;

	syntax_follow(words, count, &progress);
	if (progress.words_read == count) {
		if (progress.complete)
			return false;
		text_add(text, "the command ends too soon; it needs ");
		add_all_wanted(text, &progress);
		return true;
	}
	text_add_word(text, words[progress.words_read], WORD_SHOWN_BYTES);
	if (!progress.words_read) {
		text_add(text, " is not a command; see `netutilsctl --help`");
	} else if (!progress.next_count) {
		text_add(text,
			 " comes after the command's last word; leave it out");
	} else {
		text_add(text, " is not ");
		add_all_wanted(text, &progress);
	}
	return true;
}

static const char *find_cause(const struct cause *causes, int error)
{
	for (; causes && causes->error; causes++)
		if (causes->error == error)
			return causes->text;
	return NULL;
}

/* Puts the command's own word in the place of each {NAME}. */
static void add_cause(struct text *text, const char *cause,
		      const char *const *words, size_t count)
{
	char copy[256], *rest = copy;

	snprintf(copy, sizeof(copy), "%s", cause);
	while (rest) {
		const char *name, *word;

		text_add(text, strsep(&rest, "{"));
		if (!rest)
			break;
		name = strsep(&rest, "}");
		word = syntax_word_for(words, count, name);
		text_add_word(text, word ? word : name, WORD_SHOWN_BYTES);
	}
}

bool explain_error(struct text *text, const char *const *words, size_t count,
		   int error)
{
	const struct daemon_command *row = daemon_command_find(words, count);
	const char *cause;

	if (!row)
		return false;
	cause = find_cause(row->causes, error);
	if (!cause)
		cause = find_cause(daemon_command_group(row)->causes, error);
	if (cause)
		add_cause(text, cause, words, count);
	return cause != NULL;
}
