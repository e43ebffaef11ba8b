/* The state of a walk over a script's steps, and which of a step's words is run. */
#ifndef COMPANION_SCAN_SCRIPT_WALK_H
#define COMPANION_SCAN_SCRIPT_WALK_H

#include "companion/scan/script/mentions.h"

struct walk {
	struct script *script;
	struct variables variables;
	void *functions; /* a tree of their names */
	unsigned int depth; /* of scripts within scripts */
	struct mentions mentions;
	/* Some function runs a program that it is given, with words of its own. */
	bool functions_add_words;
	call_fn *found;
	void *context;
};

void walk_add_function(struct walk *walk, const char *name);
bool walk_is_function(const struct walk *walk, const char *name);

/* Whether a program whose name has a gap looks meant for one of the tools. */
bool walk_may_be_tool(const struct walk *walk, const char *program,
		      enum tool *tool);

/* Such as a vendor's binary, or a function of a file that is read in. */
bool walk_is_unknown(const struct walk *walk, const char *program);

/* The index of the program that the first word may end up running, or the count. */
size_t walk_find_program(const struct walk *walk, const struct strings *words);

/* -c, alone or among other letters. */
bool walk_is_command_option(const char *word);

#endif
