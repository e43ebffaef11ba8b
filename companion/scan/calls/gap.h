/*
 * A gap is a part of a word that is settled only at run time: a variable, a
 * command's output or a format's %s. It stands in the word as an opening byte, a
 * name to show (such as $IFACE, never with a blank or quote) and GAP_END.
 */
#ifndef COMPANION_SCAN_CALLS_GAP_H
#define COMPANION_SCAN_CALLS_GAP_H

#include <stdbool.h>

#include "companion/memory.h"

#define GAP_UNQUOTED '\001' /* the shell splits its value into words */
#define GAP_QUOTED '\002'
#define GAP_END '\003'

/* The first gap in `text`, or NULL. */
const char *gap_find(const char *text);

/* The length of the gap that starts at `gap`, with both of its marks. */
size_t gap_length(const char *gap);

void gap_add(struct buffer *word, const char *name, size_t length, bool quoted);

/* Copies the gap at `gap`, quoted or not, and returns what follows it. */
const char *gap_copy(struct buffer *word, const char *gap, bool quoted);

/* Adds a byte of a file. One that would pass for a mark becomes DEL. */
void gap_add_literal(struct buffer *word, char c);

/* Whether the gap at `gap` is a format's number, such as %d. */
bool gap_is_number(const char *gap);
bool gap_has_only_numbers(const char *word);

/* Whether the word is one gap and nothing else. */
bool gap_is_whole(const char *word);

/*
 * A copy, to free(), with `filling` for each gap or, if that is NULL, its name.
 * A format's number, such as %d, is filled with 1 whatever the `filling`.
 */
char *gap_fill(const char *text, const char *filling);

/* The name of the gap at `gap`, to free(). */
char *gap_name(const char *gap);

#endif
