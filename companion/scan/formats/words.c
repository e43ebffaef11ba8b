#include "companion/scan/formats/words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/gap.h"
#include "companion/scan/calls/program.h"
#include "companion/scan/script/shell_word.h"

#define BLANKS " \t\r"

/* No tool has these as keywords, and log messages are full of them. */
static const char prose_words[] =
	" already cannot cmd command completed could done during err errno error"
	" exists fail failed failing fails failure for found has have invalid is"
	" message missing msg must ret returned should skipping succeed succeeded"
	" success successful successfully the too unable unknown unsupported was"
	" were when while will with without ";

/* These take a word such as cbc(aes) or [::1]:53. */
static const char before_brackets[] =
	" aead auth auth-trunc comp enc --to --to-destination --to-source ";

/* The length of the conversion that starts at the `%`, or 0. */
static size_t conversion_length(const char *percent)
{
	size_t length = 1 + strspn(percent + 1, "0123456789$#+-.*'");

	length += strspn(percent + length, "hlqjzt");
	if (!percent[length] || !strchr("diouxXcsfgp", percent[length]))
		return 0;
	return length + 1;
}

static size_t gap_length_at(const char *at)
{
	if (*at == '%')
		return conversion_length(at);
	if (*at == '{' && at[1] == '}')
		return 2;
	if (*at == '$' && (isalpha((unsigned char)at[1]) || at[1] == '_'))
		return 1 + strspn(at + 1, SHELL_NAME_CHARACTERS);
	return 0;
}

char *format_with_gaps(const char *string)
{
	struct buffer text = { 0 };

	while (*string) {
		size_t length = gap_length_at(string);

		/* The flag ' would pass for a quote in the gap's name. */
		if (length && !memchr(string, '\'', length)) {
			gap_add(&text, string, length, true);
			string += length;
			continue;
		}
		if (string[0] == '%' && string[1] == '%')
			string++;
		gap_add_literal(&text, *string++);
	}
	return buffer_take(&text);
}

/* A quote that never closes is an apostrophe. */
static const char *read_word(const char *text, struct buffer *word)
{
	while (*text && !strchr(BLANKS "\n", *text)) {
		const char *end = NULL;

		if (*text == '"' || *text == '\'')
			end = strchr(text + 1, *text);
		if (end) {
			buffer_add_bytes(word, text + 1,
					 (size_t)(end - text - 1));
			text = end + 1;
		} else if (strchr(";&", *text) &&
			   strchr(BLANKS "\n", text[1])) {
			break;
		} else {
			buffer_add_char(word, *text++);
		}
	}
	return text;
}

/* As in `>file` and `2>&1`, but not in the <device> of a usage text. */
static bool is_redirection(const char *text)
{
	if (*text == '<')
		return text[1] == ' ' || text[1] == '/';
	return text[strspn(text, "12")] == '>';
}

const char *format_next_command(const char *text, struct strings *words)
{
	bool redirected = false;

	while (*(text += strspn(text, BLANKS))) {
		struct buffer word = { 0 };

		if (strchr("\n;|&", *text))
			return text + strspn(text, "\n;|&");
		redirected = redirected || is_redirection(text);
		text = read_word(text, &word);
		if (redirected)
			free(word.bytes);
		else
			strings_add(words, buffer_take(&word));
	}
	return text;
}

static bool is_prose_word(const char *word)
{
	char lower[16] = "";

	/* INVALID and FAILED are states of connections and neighbours. */
	if (strlen(word) >= sizeof(lower) || !strcmp(word, "INVALID"))
		return false;
	for (size_t i = 0; word[i]; i++)
		lower[i] = (char)tolower((unsigned char)word[i]);
	return program_name_is_among(prose_words, lower);
}

/* tc's handles end in a colon, as do some IPv6 addresses. */
static bool is_label(const char *word)
{
	char *filled = gap_fill(word, "1");
	size_t length = strlen(filled);
	bool label = length && filled[length - 1] == ':' &&
		     (length == 1 ||
		      strspn(filled, "0123456789abcdefABCDEFx:") < length);

	free(filled);
	return label;
}

static bool is_punctuated(const char *word)
{
	char *filled = gap_fill(word, "1");
	size_t length = strlen(filled);
	/* An unquoted word has no space, so this one is a tool's own expression. */
	bool found = !strchr(filled, ' ') &&
		     (strpbrk(filled, "()[]{}<>?`^") ||
		      (length > 1 && strchr(",.!", filled[length - 1])));

	free(filled);
	return found || is_label(word);
}

bool format_is_prose(const struct strings *words, size_t first)
{
	for (size_t i = first; i < words->count; i++) {
		const char *word = words->items[i];

		if (i && (program_option_takes_text(words->items[i - 1]) ||
			  program_name_is_among(before_brackets,
						words->items[i - 1])))
			continue;
		if (is_prose_word(word) || is_punctuated(word))
			return true;
	}
	return false;
}
