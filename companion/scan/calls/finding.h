/* From a call that scan found to a verdict for each of its commands. */
#ifndef COMPANION_SCAN_CALLS_FINDING_H
#define COMPANION_SCAN_CALLS_FINDING_H

#include "companion/explain.h"
#include "companion/scan/calls/call.h"

/* What the value of a gap has to be, for the command to be allowed. */
struct proviso {
	size_t word;
	enum field field;
	char *subject; /* as in "the %s after dev" */
	bool is_whole_word; /* the gap is all of its word */
	const char
		*must_be; /* as in "a vendor interface"; NULL for a pattern */
	char *condition; /* as in dev=@interface */
};

struct finding {
	const struct call *call;
	size_t line;
	size_t batch_line; /* the line of the call's input, or 0 */
	bool first; /* of its call */
	const char *caller;
	enum answer answer;
	struct command command; /* to show: a gap is given by its name */
	const struct verdict *verdict; /* NULL if there is no telling */
	const struct command *with_gaps; /* the same with its gaps, or NULL */
	field_set open_fields; /* those whose value in the verdict is made up */
	const char *doubt; /* why there is no telling, or NULL */
	struct proviso *provisos; /* if all hold, it is allowed after all */
	size_t proviso_count;
	const char *note; /* what the verdict assumes, or NULL */
};

/* The finding lasts until this returns. */
typedef void finding_fn(void *context, const struct finding *finding);

/* `caller` is for a call that does not name its own, and may be NULL. */
void finding_judge(const struct call *call, struct rule_file *files,
		   const char *caller, finding_fn *report_to, void *context);

/* Whether -w is all that a refused iptables command lacks. */
bool finding_only_lacks_wait(const struct finding *finding);

#endif
