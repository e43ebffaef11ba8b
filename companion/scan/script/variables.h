/*
 * What a script's variables hold at each step. A value is known only where no
 * branch, loop or function of the script can have changed it. That takes two
 * passes over the steps; the first only counts assignments.
 */
#ifndef COMPANION_SCAN_SCRIPT_VARIABLES_H
#define COMPANION_SCAN_SCRIPT_VARIABLES_H

#include "companion/scan/script/script.h"

struct variables {
	void *tree;
	struct block *blocks; /* those that are open, the outermost first */
	size_t depth;
	size_t serial; /* of the newest block */
	size_t sourced; /* how many other files the script has read in */
	size_t expanded; /* bytes so far, to bound the work */
	bool second_pass;
};

/* All zeros is the state before the first pass. */
void variables_start_second_pass(struct variables *variables);
void variables_free(struct variables *variables);

/* Follows a step that opens, divides or ends a block. */
void variables_follow(struct variables *variables, enum step_kind kind);

bool variables_in_function(const struct variables *variables);

/* The length of the name in NAME=VALUE or NAME+=VALUE; 0 for another word. */
size_t variables_assignment(const char *word);

/* Follows such a word. One that is not `certain` to run leaves no known value. */
void variables_assign(struct variables *variables, const char *word,
		      bool certain);

/* The variable gets a value that only the run knows, such as `example` or NULL. */
void variables_forget(struct variables *variables, const char *name,
		      const char *example);

/* Another file is read in, and may set any variable. */
void variables_forget_all(struct variables *variables);

/* The last value that the gap's variable was seen to get, known here or not. */
const char *variables_last_value(const struct variables *variables,
				 const char *gap);

/* Whether the text names a wrapper, or has a variable that was ever given one. */
bool variables_may_hold_wrapper(const struct variables *variables,
				const char *text, enum tool *tool);

/* Says that the variable gets this text, which it may or may not keep. */
void variables_offer(struct variables *variables, const char *name,
		     const char *text);

/* Whether the script expands the variable that is named at the start of `word`. */
bool variables_is_used(const struct variables *variables, const char *word);

/* `text` with the known values in place of their gaps, to free(). */
char *variables_expand(struct variables *variables, const char *text);

/* The same, split into words where the shell would, and added to `words`. */
void variables_expand_words(struct variables *variables, const char *word,
			    struct strings *words);

#endif
