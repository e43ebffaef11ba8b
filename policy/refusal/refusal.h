/*
 * A refusal in words: one line of printable ASCII, without IPsec keys.
 *
 *   Unexpected command: TOOL WORD... # [line N: ]REASON[ (caller TYPE)]
 *
 * Words are written by text_add_word(), so a bare `#` ends them. A bare
 * <hidden> stands for a key, and [...] for what was too long to show.
 */
#ifndef POLICY_REFUSAL_H
#define POLICY_REFUSAL_H

#include "base/text.h"
#include "policy/refusal/nearest.h"

#define REFUSAL_TAG "NetUtilsWrapper"
#define REFUSAL_START "Unexpected command: "
/* A tracing build logs each allowed command in the same form, after this. */
#define REFUSAL_TRACE_START "Allowed command: "
/* A permissive build starts the reason with this. conform looks for it. */
#define REFUSAL_PERMISSIVE "this permissive build runs it, though "
#define REFUSAL_HIDDEN "<hidden>"

/* Room for a command and a reason, and within one record of Android's log. */
#define REFUSAL_MAX_BYTES 4000

/* keys.c: whether the word may be a key. Needs no valid command to tell. */
bool refusal_hides(const struct command *command, size_t word);

/* Adds "TOOL WORD...", in at most 3000 bytes. */
void refusal_add_command(struct text *text, const struct command *command);

/*
 * Adds the cause and the way out, and then the faults that would remain.
 * `command` is the one that was judged. Where a word was not known and another
 * stood in for it, `command` may have the word as it is to be shown.
 */
void refusal_add_reason(struct text *text, const struct command *command,
			const struct verdict *verdict);

#endif
