/* A program's string as words, with a gap for each conversion such as %s. */
#ifndef COMPANION_SCAN_FORMATS_WORDS_H
#define COMPANION_SCAN_FORMATS_WORDS_H

#include "companion/memory.h"

/* A copy, to free(), with gaps for %s and its kin, for {} and for $NAME. */
char *format_with_gaps(const char *string);

/*
 * Adds the words of the first command in a text with gaps, and returns the rest.
 * A command ends where a shell would end it, and its redirections are dropped.
 * An operator counts only at a word's edge: many programs use no shell, and
 * --u32 takes 0>>22&0x3C.
 */
const char *format_next_command(const char *text, struct strings *words);

/* Whether the words, from `first` on, read as a message to a person. */
bool format_is_prose(const struct strings *words, size_t first);

#endif
