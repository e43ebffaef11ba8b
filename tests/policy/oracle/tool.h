/*
 * The installed ip or tc, run again and again inside its own process. This library is
 * preloaded into it, and takes the place of its main().
 */
#ifndef ORACLE_TOOL_H
#define ORACLE_TOOL_H

#include <stdbool.h>
#include <stddef.h>

#define EXPORT __attribute__((visibility("default")))
#define TOOL_MAX_WORDS 40

enum ending {
	ENDED_WELL = 1, /* with status 0, or at tool_stop() */
	ENDED_IN_ERROR,
	ENDED_READING_ON, /* it looked at a word past the given ones */
	ENDED_AT_FILE, /* it opened a file that a word names */
	ENDED_BY_CRASH,
	ENDED_BY_HANG
};

/* oracle.c: called once, with the name that the tool was started by. */
int oracle_main(const char *tool);

/* The first word is the tool's name. */
enum ending tool_run(const char *const *words, size_t count);

/* Whether the tool would read a further word. */
bool tool_reads_on(const char *const *words, size_t count);

/* Whether it ends in an error without that, so that it does so whatever follows. */
bool tool_gives_up(const char *const *words, size_t count);

/* Ends the run from within. */
_Noreturn void tool_stop(enum ending ending);

/* What the last run printed, on either stream. */
const char *tool_output(void);

#endif
