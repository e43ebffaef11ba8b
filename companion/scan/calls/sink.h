/* Where a file's reader puts what it finds. */
#ifndef COMPANION_SCAN_CALLS_SINK_H
#define COMPANION_SCAN_CALLS_SINK_H

#include "companion/scan/calls/call.h"

enum event_kind {
	EVENT_DENIAL, /* by SELinux */
	EVENT_TOOL_FAILURE, /* after the wrapper had allowed the call */
	EVENT_PLATFORM_JUMP /* into a vendor chain */
};

/* What scan finds besides commands. Any text may be NULL. */
struct event {
	enum event_kind kind;
	size_t line; /* 0 in a binary, which has the offset instead */
	uint64_t offset;
	const char *message; /* what happened; never NULL */
	const char *domain; /* the SELinux type that is to be mended */
	const char *tool;
	bool is_direct; /* the raw tool was run */
	bool is_harmless;
	const char *use_instead;
	const char *policy; /* the line that mends it */
	const char *rule; /* or the line of a rule file that does */
	const char *advice;
	const char *command, *output; /* of a tool that failed */
};

/* A call or an event lasts until the function returns. */
struct sink {
	call_fn *call;
	void (*event)(void *context, const struct event *event);
	void *context;
};

#endif
