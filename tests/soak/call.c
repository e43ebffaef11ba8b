#include "tests/soak/call.h"

#include "tests/support/case_line.h"

#include <ctype.h>
#include <string.h>

bool words_split(struct words *words, char *text)
{
	struct case_line line;

	words->count = 0;
	if (!case_line_split(&line, text))
		return false;
	for (size_t i = 0; i < line.count; i++)
		words_insert(words, words->count, line.words[i]);
	return true;
}

void words_insert(struct words *words, size_t place, const char *word)
{
	char copy[WORD_BYTES]; /* `word` may be one of those that move */

	if (words->count == WORDS_MAX)
		return;
	snprintf(copy, sizeof(copy), "%s", word);
	memmove(words->at + place + 1, words->at + place,
		(words->count++ - place) * WORD_BYTES);
	memcpy(words->at[place], copy, WORD_BYTES);
}

void words_remove(struct words *words, size_t place, size_t count)
{
	if (count > words->count - place)
		count = words->count - place;
	words->count -= count;
	memmove(words->at + place, words->at + place + count,
		(words->count - place) * WORD_BYTES);
}

void call_add_input(struct call *call, const char *bytes, size_t size)
{
	if (size > INPUT_BYTES - call->input_size)
		return;
	memcpy(call->input + call->input_size, bytes, size);
	call->input_size += size;
}

static void print_word(FILE *out, const char *word)
{
	const char *c = word;

	while (isalnum((unsigned char)*c) || (*c && strchr("_-+=.,:/", *c)))
		c++;
	if (*word && !*c) {
		fputs(word, out);
		return;
	}
	fputc('\'', out);
	for (c = word; *c; c++)
		if (*c == '\'')
			fputs("'\\''", out);
		else
			fputc(*c, out);
	fputc('\'', out);
}

static void print_input(FILE *out, const struct call *call)
{
	fputs("printf -- '", out);
	for (size_t i = 0; i < call->input_size; i++) {
		unsigned char c = (unsigned char)call->input[i];

		if (c == '\n')
			fputs("\\n", out);
		else if (!isprint(c) || strchr("'\\%", c))
			fprintf(out, "\\%03o", c);
		else
			fputc(c, out);
	}
	fputs("' | ", out);
}

void call_print(FILE *out, const struct call *call)
{
	if (call->input_size)
		print_input(out, call);
	for (size_t i = 0; i < call->words.count; i++) {
		print_word(out, call->words.at[i]);
		fputc(i + 1 < call->words.count ? ' ' : '\n', out);
	}
}
