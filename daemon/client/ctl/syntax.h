/* Follows words through the forms of the daemon's commands. */
#ifndef DAEMON_CLIENT_CTL_SYNTAX_H
#define DAEMON_CLIENT_CTL_SYNTAX_H

#include "daemon/client/protocol/usage.h"

#define SYNTAX_MAX_NEXT 32

/* What a value in a form stands for. */
struct value_type {
	const char *name;
	const char *what; /* with its article */
	/* Its usual words, with `|` between, or NULL. */
	const char *choices;
	/* NULL if the daemon is left to judge the word. */
	bool (*fits)(const struct value_type *type, const char *word);
	bool is_interface;
};

/* NULL if the part is keywords. */
const struct value_type *syntax_value_type(const struct usage_part *part);

/* How far the words get, in the forms that take them furthest. */
struct progress {
	size_t words_read;
	bool complete; /* a form may end there */
	size_t next_count;
	struct usage_part next[SYNTAX_MAX_NEXT]; /* what may follow */
};

/* A command that the help leaves out is followed, but never proposed. */
void syntax_follow(const char *const *words, size_t count,
		   struct progress *progress);

/* The word that is given as the value `name`, or NULL. */
const char *syntax_word_for(const char *const *words, size_t count,
			    const char *name);

#endif
