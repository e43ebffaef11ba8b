/*
 * Calls that the wrapper allowed and the tool then failed. Android's logwrapper and
 * init log how a call ended, and say the same of a refusal. Some formats of logcat
 * show no pid or tag, so lines are tied together only by their order.
 */
#ifndef COMPANION_SCAN_LOG_FAILURE_H
#define COMPANION_SCAN_LOG_FAILURE_H

#include "companion/lines.h"
#include "companion/scan/calls/sink.h"

/* All zeros is the state before the first line. */
struct failures {
	size_t refusal_lines
		[TOOL_COUNT]; /* of one whose end is not logged yet */
	char *output; /* the last error of a tool, or NULL */
	size_t output_line;
	/* A failure waits a little, since its caller may log the command. */
	struct waiting_failure {
		size_t line; /* 0 if there is none */
		enum tool tool;
		char *message, *output;
	} waiting;
};

void failures_note_refusal(struct failures *failures, enum tool tool,
			   size_t line);

/* Whether the line may be a tool's error. It is quick. */
bool failures_may_be_output(const char *text);

/* Takes such a line, or one that names a wrapper. True if that ended a call. */
bool failures_read(struct failures *failures, const struct lines *lines,
		   const struct sink *sink);

/* Reports the failure that waits, if it is too long before this line. */
void failures_advance(struct failures *failures, size_t line,
		      const struct sink *sink);

/* Reports it in any case, and frees the state. */
void failures_end(struct failures *failures, const struct sink *sink);

#endif
