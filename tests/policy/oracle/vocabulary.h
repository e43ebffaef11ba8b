/* The words that tails are made of. They come from the tool, and none from the wrapper. */
#ifndef ORACLE_VOCABULARY_H
#define ORACLE_VOCABULARY_H

#include <stddef.h>

#define VOCABULARY_MAX 4096

struct vocabulary {
	size_t count;
	const char *words[VOCABULARY_MAX];
};

/*
 * Finds the keywords that the tool takes after the stem, and those of its help there, and
 * adds values of each kind. `stem` must have room for one more word.
 */
void vocabulary_find(struct vocabulary *found, const char **stem, size_t count);

/* Adds every start of each word. */
void vocabulary_abbreviate(struct vocabulary *vocabulary);

#endif
