/* A bounded line of text, and the escaping of a caller's words for a log. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Always terminated. Once something does not fit, nothing more is added. */
struct text {
	char *bytes;
	size_t size;
	size_t length;
	bool cut;
};

/* An empty text in a buffer of at least one byte. */
struct text text_in(char *bytes, size_t size);

/* Adds the project's own words, as they are. */
void text_add(struct text *text, const char *string);
void text_add_number(struct text *text, uint64_t number);

/* Adds a sentence from elsewhere, with \xNN for what is not printable ASCII. */
void text_add_printable(struct text *text, const char *string);

/*
 * Adds a word so that its bounds show: bare if it has only letters, digits
 * and `_-+=.,:/@%!`, else in double quotes with \", \\ and \xNN. If it takes
 * more than `limit` bytes of the word, the rest is shown as [...].
 */
void text_add_word(struct text *text, const char *word, size_t limit);

/* Whether the string is `lower`, with any of its letters in upper case. */
bool text_equals_in_any_case(const char *text, const char *lower);

#endif
