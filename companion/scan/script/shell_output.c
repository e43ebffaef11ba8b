#include "companion/scan/script/shell_output.h"

#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/gap.h"
#include "policy/batch/batch.h"

/* Adds the character or escape at `text`, and returns what follows it. */
static const char *add_character(struct buffer *output, const char *text)
{
	static const char letters[] = "nrt\\'", meanings[] = "\n\r\t\\'";
	const char *letter = NULL;

	if (text[0] == '\\' && text[1])
		letter = strchr(letters, text[1]);
	buffer_add_bytes(output, letter ? &meanings[letter - letters] : text,
			 1);
	return text + (letter ? 2 : 1);
}

void shell_output_unescape(struct buffer *output, const char *text)
{
	while (*text)
		text = add_character(output, text);
}

/* Shells differ on the other escapes. */
static bool has_only_common_escapes(const char *text)
{
	for (; (text = strchr(text, '\\')); text += 2)
		if (!text[1] || !strchr("nrt\\", text[1]))
			return false;
	return true;
}

/* As in Android's shell and in dash, escapes count without -e. */
static bool run_echo(struct buffer *output, const struct strings *words)
{
	bool newline = true, escapes = true;
	size_t first = 1;

	for (; first < words->count; first++) {
		const char *word = words->items[first];

		if (word[0] != '-' || !word[1] ||
		    word[1 + strspn(word + 1, "neE")])
			break;
		newline = newline && !strchr(word, 'n');
		escapes = escapes && !strchr(word, 'E');
	}
	for (size_t i = first; i < words->count; i++) {
		if (i > first)
			buffer_add_char(output, ' ');
		if (!escapes)
			buffer_add(output, words->items[i]);
		else if (has_only_common_escapes(words->items[i]))
			shell_output_unescape(output, words->items[i]);
		else
			return false;
	}
	if (newline)
		buffer_add_char(output, '\n');
	return true;
}

/* %d would respell anything else. */
static bool is_plain_decimal(const char *word)
{
	return gap_find(word) || strcmp(word, "0") == 0 ||
	       (*word > '0' && !word[strspn(word, "0123456789")]);
}

static bool run_format(struct buffer *output, const char *format,
		       const struct strings *words, size_t *next)
{
	while (*format) {
		const char *word =
			*next < words->count ? words->items[*next] : "";

		if (*format != '%') {
			format = add_character(output, format);
			continue;
		}
		if (format[1] == '%')
			buffer_add_char(output, '%');
		else if (format[1] == 's' ||
			 (format[1] == 'd' && is_plain_decimal(word)))
			buffer_add(output, word);
		else if (format[1] == 'b' && has_only_common_escapes(word))
			shell_output_unescape(output, word);
		else
			return false;
		*next += format[1] != '%';
		format += 2;
	}
	return true;
}

static bool run_printf(struct buffer *output, const struct strings *words)
{
	size_t next = 1, before;
	const char *format;

	next += next < words->count && strcmp(words->items[next], "--") == 0;
	if (next >= words->count)
		return false;
	format = words->items[next++];
	if (!has_only_common_escapes(format))
		return false;
	/* The format is used again while there are words left. */
	do {
		before = next;
		if (!run_format(output, format, words, &next))
			return false;
	} while (next > before && next < words->count &&
		 output->length <= BATCH_MAX_BYTES);
	return true;
}

char *shell_output(const struct strings *words)
{
	const char *name = words->count ? basename(words->items[0]) : "";
	struct buffer output = { 0 };

	if ((strcmp(name, "echo") == 0 && run_echo(&output, words)) ||
	    (strcmp(name, "printf") == 0 && run_printf(&output, words)))
		return buffer_take(&output);
	free(output.bytes);
	return NULL;
}
