#include "companion/scan/calls/gap.h"

#include <string.h>

const char *gap_find(const char *text)
{
	static const char openings[] = { GAP_UNQUOTED, GAP_QUOTED, '\0' };

	return strpbrk(text, openings);
}

/* A batch's splitter may have cut the gap short. */
static size_t name_length(const char *gap)
{
	return (size_t)(strchrnul(gap + 1, GAP_END) - (gap + 1));
}

size_t gap_length(const char *gap)
{
	size_t length = 1 + name_length(gap);

	return length + (gap[length] == GAP_END);
}

void gap_add(struct buffer *word, const char *name, size_t length, bool quoted)
{
	buffer_add_char(word, quoted ? GAP_QUOTED : GAP_UNQUOTED);
	buffer_add_bytes(word, name, length);
	buffer_add_char(word, GAP_END);
}

const char *gap_copy(struct buffer *word, const char *gap, bool quoted)
{
	gap_add(word, gap + 1, name_length(gap), quoted);
	return gap + gap_length(gap);
}

void gap_add_literal(struct buffer *word, char c)
{
	if ((unsigned char)c <= GAP_END)
		c = '\177';
	buffer_add_char(word, c);
}

bool gap_is_whole(const char *word)
{
	return gap_find(word) == word && !word[gap_length(word)];
}

bool gap_is_number(const char *gap)
{
	return gap[1] == '%' && strchr("diouxX", gap[name_length(gap)]);
}

bool gap_has_only_numbers(const char *word)
{
	while ((word = gap_find(word)) && gap_is_number(word))
		word += gap_length(word);
	return !word;
}

char *gap_fill(const char *text, const char *filling)
{
	struct buffer filled = { 0 };

	for (const char *gap; (gap = gap_find(text));
	     text = gap + gap_length(gap)) {
		buffer_add_bytes(&filled, text, (size_t)(gap - text));
		if (filling)
			buffer_add(&filled, gap_is_number(gap) ? "1" : filling);
		else
			buffer_add_bytes(&filled, gap + 1, name_length(gap));
	}
	buffer_add(&filled, text);
	return buffer_take(&filled);
}

char *gap_name(const char *gap)
{
	return memory_check(strndup(gap + 1, name_length(gap)));
}
