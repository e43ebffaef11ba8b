/* One call of a wrapper, in a form that can be changed and copied. */
#ifndef SOAK_CALL_H
#define SOAK_CALL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#define WORDS_MAX 64
#define WORD_BYTES 160
#define INPUT_BYTES 16384

/* What does not fit is dropped: the result is just another command to try. */
struct words {
	size_t count;
	char at[WORDS_MAX][WORD_BYTES];
};

struct call {
	struct words words; /* the first is the tool's name */
	size_t input_size;
	char input[INPUT_BYTES]; /* a batch */
};

/* Splits the text, in place, as a shell would. False if a quote is open. */
bool words_split(struct words *words, char *text);
void words_insert(struct words *words, size_t place, const char *word);
void words_remove(struct words *words, size_t place, size_t count);

void call_add_input(struct call *call, const char *bytes, size_t size);

/* Prints the call as a line for a shell. */
void call_print(FILE *out, const struct call *call);

#endif
