/*
 * The reader is no shell, so it can miss a call. It therefore keeps each place
 * that names a wrapper, and says "cannot tell" of those that no call accounts for.
 */
#ifndef COMPANION_SCAN_SCRIPT_MENTIONS_H
#define COMPANION_SCAN_SCRIPT_MENTIONS_H

#include "companion/scan/calls/call.h"
#include "companion/scan/script/variables.h"

/* All zeros is an empty list. */
struct mentions {
	struct kept_mention *items;
	size_t count;
};

/*
 * `owner` is the step or document that it is in. If it is the value of a variable,
 * `assignment` starts with that one's name, and any use accounts for it.
 */
void mentions_add(struct mentions *mentions, struct mention mention,
		  const void *owner, const char *assignment);

/* Those of the owner have been read as commands after all. */
void mentions_account_for(struct mentions *mentions, const void *owner);

/* Reports the rest, one for each line, and frees the list. */
void mentions_report(struct mentions *mentions,
		     const struct variables *variables, call_fn *found,
		     void *context);

#endif
