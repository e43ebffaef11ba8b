/* A call of a tool that scan has found, in a script, a program or a log. */
#ifndef COMPANION_SCAN_CALLS_CALL_H
#define COMPANION_SCAN_CALLS_CALL_H

#include <stdint.h>

#include "policy/command.h"

struct call {
	size_t line; /* 0 in a binary, which has the offset instead */
	uint64_t offset;
	bool is_possible; /* a program holds it, and may never send it */
	bool is_piece; /* the program adds words to it, so it is never refused */
	bool is_for_either_family; /* it does not show whether it is for IPv4 */
	struct command command;
	bool has_gaps; /* the words and input may hold gaps: see gap.h */
	const char *direct; /* the program as written, if it is the raw tool */
	const char *caller; /* the SELinux type that a log names, or NULL */
	const char *doubt; /* why there is no telling the verdict, or NULL */
	const char *note; /* what was assumed, or NULL */
	const char *input; /* its standard input; NULL if that is not known */
	size_t input_line; /* where that starts in the file, or 0 */
};

/* The call lasts until this returns. */
typedef void call_fn(void *context, const struct call *call);

#endif
