/* Reads a command that has gaps, with a made-up value in the place of each. */
#ifndef COMPANION_SCAN_CALLS_STAND_IN_H
#define COMPANION_SCAN_CALLS_STAND_IN_H

#include "companion/memory.h"
#include "policy/verdict.h"

/* A copy of the command, made of `words`, with its gaps filled as by gap_fill(). */
struct command stand_in_fill(const struct command *command, const char *filling,
			     struct strings *words);

/*
 * Judges the command with the stand-ins that its grammar takes best. Returns the
 * command that the verdict is on, which is made of `words`.
 */
struct command stand_in_decide(struct verdict *verdict, struct rule_file *files,
			       const struct command *command,
			       const char *caller, struct strings *words);

/* These take the command with its gaps, and the verdict of stand_in_decide(). */

/* The word whose gap the grammar could not read, or NO_WORD. */
size_t stand_in_at_fault(const struct command *command,
			 const struct verdict *verdict);

/* The first word, from `start` on, whose gap went into the value; or NO_WORD. */
size_t stand_in_behind(const struct command *command,
		       const struct verdict *verdict, const struct value *value,
		       size_t start);

#endif
