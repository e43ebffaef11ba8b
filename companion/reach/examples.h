/*
 * Words that a pattern matches, so that lint can compare patterns. It tries
 * each character after each start that PCRE2 says may still lead to a match.
 */
#ifndef COMPANION_REACH_EXAMPLES_H
#define COMPANION_REACH_EXAMPLES_H

#include "companion/memory.h"

/*
 * Adds them, the shortest first, from at most `limit` starts. Returns whether they
 * are all that it matches.
 */
bool examples_find(const char *pattern, size_t limit, struct strings *examples);

/* Whether a word with that start may match. */
bool examples_may_start(const char *pattern, const char *start);

#endif
