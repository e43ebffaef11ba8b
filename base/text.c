#include "base/text.h"

#include <string.h>

static const char bare_bytes[] = "abcdefghijklmnopqrstuvwxyz"
				 "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
				 "0123456789_-+=.,:/@%!";

struct text text_in(char *bytes, size_t size)
{
	bytes[0] = '\0';
	return (struct text){ .bytes = bytes, .size = size };
}

static void add_bytes(struct text *text, const char *bytes, size_t length)
{
	if (text->cut || length >= text->size - text->length) {
		text->cut = true;
		return;
	}
	memcpy(text->bytes + text->length, bytes, length);
	text->length += length;
	text->bytes[text->length] = '\0';
}

static void add_printable_byte(struct text *text, char c)
{
	static const char hex[] = "0123456789abcdef";
	unsigned char byte = (unsigned char)c;
	const char escape[] = { '\\', 'x', hex[byte >> 4], hex[byte & 15] };

	if (byte >= ' ' && byte <= '~')
		add_bytes(text, &c, 1);
	else
		add_bytes(text, escape, sizeof(escape));
}

void text_add(struct text *text, const char *string)
{
	add_bytes(text, string, strlen(string));
}

void text_add_number(struct text *text, uint64_t number)
{
	char digits[20];
	size_t first = sizeof(digits);

	do {
		digits[--first] = (char)('0' + number % 10);
		number /= 10;
	} while (number);
	add_bytes(text, digits + first, sizeof(digits) - first);
}

void text_add_printable(struct text *text, const char *string)
{
	for (; *string; string++)
		add_printable_byte(text, *string);
}

void text_add_word(struct text *text, const char *word, size_t limit)
{
	size_t length = strnlen(word, limit);

	if (length > 0 && strspn(word, bare_bytes) >= length) {
		add_bytes(text, word, length);
	} else {
		text_add(text, "\"");
		for (size_t i = 0; i < length; i++) {
			if (word[i] == '"' || word[i] == '\\')
				text_add(text, "\\");
			add_printable_byte(text, word[i]);
		}
		text_add(text, "\"");
	}
	if (word[length])
		text_add(text, "[...]");
}

/* Not strcasecmp(), which heeds the locale. */
bool text_equals_in_any_case(const char *text, const char *lower)
{
	for (; *lower; text++, lower++)
		if (*lower !=
		    (*text >= 'A' && *text <= 'Z' ? *text | ' ' : *text))
			return false;
	return *text == '\0';
}
