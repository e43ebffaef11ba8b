/* A call of one of the wrapped tools, as words. */
#ifndef POLICY_COMMAND_H
#define POLICY_COMMAND_H

#include <stdbool.h>
#include <stddef.h>

#define WRAPPER_SUFFIX "-wrapper-1.0"

/* Callers send up to 64 words. A longer command than this is refused unread. */
#define COMMAND_MAX_WORDS 512
#define COMMAND_MAX_BYTES 32768 /* with a terminator for each word */

enum tool {
	TOOL_IP,
	TOOL_IPTABLES,
	TOOL_IP6TABLES,
	TOOL_TC,
	TOOL_NDC,
	TOOL_IPTABLES_RESTORE,
	TOOL_IP6TABLES_RESTORE,
	TOOL_COUNT
};

struct command {
	enum tool tool;
	size_t count;
	const char *const
		*words; /* the arguments, without the program's name */
};

/* The base name of the real program. */
const char *tool_name(enum tool tool);

/*
 * Finds the tool whose name, followed by `suffix`, is the base name of `path`.
 * The suffix is WRAPPER_SUFFIX for a wrapper and "" for a real tool.
 */
bool tool_find(const char *path, const char *suffix, enum tool *tool);

#endif
