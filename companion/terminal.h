/* Output for people: colour, progress, and others' text made harmless. */
#ifndef COMPANION_TERMINAL_H
#define COMPANION_TERMINAL_H

#include <stdint.h>
#include <stdio.h>

enum style {
	STYLE_PLAIN,
	STYLE_GOOD,
	STYLE_BAD,
	STYLE_DOUBT,
	STYLE_STRONG,
	STYLE_FAINT
};

/*
 * The code that switches standard output to a style: "" unless that is a
 * terminal with colours and NO_COLOR is unset.
 */
const char *terminal_style(enum style style);

/* Prints the project's own words in a style. */
void terminal_say(enum style style, const char *words);

/*
 * Text from elsewhere, with \xNN for each byte that is not valid UTF-8 or that
 * would control a terminal, or reorder or break a line. The copy is to free().
 */
char *terminal_escape(const char *text);
void terminal_print(FILE *stream, const char *text);

/*
 * Prints a space and a word at `*column`, which it moves on; or starts a line
 * with `indent` spaces, if the word would not fit.
 */
void terminal_fold(const char *word, int indent, size_t *column);

/* Prints "netutils-policy: ABOUT: MESSAGE" as an error. `about` may be NULL. */
void terminal_error(const char *about, const char *message);

/*
 * Shows how much of a file is read, if standard error is a terminal. `total`
 * is 0 if unknown. Clear it before printing anything else.
 */
void terminal_progress(const char *path, uint64_t done, uint64_t total);
/* The same for a folder, whose file with this number is being read. */
void terminal_progress_files(const char *path, size_t count);
void terminal_clear_progress(void);

/* "" for one, else "s". */
const char *terminal_plural(uint64_t count);

#endif
