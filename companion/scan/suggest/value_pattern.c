#include "companion/scan/suggest/value_pattern.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/gap.h"
#include "companion/scan/calls/stand_in.h"

static void add_literal(struct buffer *pattern, const char *text, size_t length)
{
	for (size_t i = 0; i < length; i++) {
		unsigned char c = (unsigned char)text[i];
		char code[5];

		if (c <= ' ' || c > '~' || strchr("\"#\\", c)) {
			snprintf(code, sizeof(code), "\\x%02x", c);
			buffer_add(pattern, code);
			continue;
		}
		if (strchr("^$.|?*+()[]{}@", c))
			buffer_add_char(pattern, '\\');
		buffer_add_char(pattern, text[i]);
	}
}

/* Gaps in a row share one `any`, since each more would slow a mismatch down. */
static void add_word(struct buffer *pattern, const char *word, const char *any)
{
	bool after_gap = false;

	for (const char *gap; (gap = gap_find(word));
	     word = gap + gap_length(gap)) {
		add_literal(pattern, word, (size_t)(gap - word));
		if (!after_gap || gap > word)
			buffer_add(pattern, any);
		after_gap = true;
	}
	add_literal(pattern, word, strlen(word));
}

/* Where `word` stands whole in `text`, from `from` on; or NULL. */
static const char *find_word(const char *text, const char *from,
			     const char *word)
{
	for (; (from = strstr(from, word)); from++)
		if ((from == text || strchr("= ,", from[-1])) &&
		    strchr(" ,", from[strlen(word)]))
			return from;
	return NULL;
}

static size_t next_gap(const struct finding *finding, const struct value *value,
		       size_t start)
{
	if (!finding->with_gaps)
		return NO_WORD;
	return stand_in_behind(finding->with_gaps, finding->verdict, value,
			       start);
}

bool value_is_open(const struct finding *finding, const struct value *value)
{
	return next_gap(finding, value, 0) != NO_WORD;
}

/* False if the grammar has respelled a word, so that its parts are lost. */
static bool add_parts(struct buffer *pattern, const struct finding *finding,
		      const struct value *value)
{
	/* ndc's words are joined into one value, and a gap must not add any. */
	const char *any =
		value->field == FIELD_ARGUMENTS ? "\\S*" : PATTERN_FOR_ANY;
	const char *rest = value->text;

	for (size_t word = next_gap(finding, value, 0); word != NO_WORD;
	     word = next_gap(finding, value, word + 1)) {
		const char *filled = finding->verdict->command.words[word];
		const char *at = find_word(value->text, rest, filled);

		if (!at)
			return false;
		add_literal(pattern, rest, (size_t)(at - rest));
		add_word(pattern, finding->with_gaps->words[word], any);
		rest = at + strlen(filled);
	}
	add_literal(pattern, rest, strlen(rest));
	return true;
}

char *value_pattern(const struct finding *finding, const struct value *value)
{
	struct buffer pattern = { 0 };
	const char *equals = strchr(value->text, '=');

	if (value->caveat || explain_hides(&finding->command, value))
		return NULL;
	if (!*value->text)
		return memory_copy("()");
	if (add_parts(&pattern, finding, value))
		return buffer_take(&pattern);
	free(buffer_take(&pattern));
	/* The name of an option or a setting is still known. */
	if (equals)
		add_literal(&pattern, value->text,
			    (size_t)(equals + 1 - value->text));
	buffer_add(&pattern, PATTERN_FOR_ANY);
	return buffer_take(&pattern);
}
