/*
 * Templates of commands, and the chance that picks among them. A line of a
 * vocabulary file is `NAME[*WEIGHT] TEXT`. In the text, <NAME> stands for one
 * of that name's texts and {a|b|} for one of the choices; the result is split
 * as by a shell.
 */
#ifndef SOAK_VOCABULARY_H
#define SOAK_VOCABULARY_H

#include "tests/soak/call.h"

#include <stdint.h>

void chance_seed(uint64_t seed, uint64_t stream);
size_t chance_below(size_t limit);
bool chance_percent(size_t percent);

/* These exit on an error, such as a name that has no text. */
void vocabulary_load(const char *path);
const char *const *vocabulary_texts(const char *name, size_t *count);
void vocabulary_expand(struct words *words, const char *name);

#endif
