/* The commands that the conformance suite sends, and what must become of each. */
#ifndef COMPANION_CONFORM_COMMANDS_H
#define COMPANION_CONFORM_COMMANDS_H

#include <stdbool.h>

enum expectation {
	EXPECT_RUNS, /* status 0, and no output but what the row names */
	EXPECT_TOOL_ERROR, /* the tool's own complaint and status come back */
	EXPECT_PASSED_ON, /* not refused; there is no netd to answer */
	EXPECT_REFUSED
};

struct conform_command {
	const char *tool;
	const char *arguments; /* split at spaces */
	const char *output; /* part of the standard output, or NULL */
	enum expectation expectation;
	bool is_loose; /* the strict rules refuse it */
};

/*
 * Each table runs in order, this one first, and ends with a row whose tool is
 * NULL. It holds what every Android release does.
 */
extern const struct conform_command conform_android_commands[];

/*
 * Where this project's wrapper differs from some or all Android releases. The
 * wrappers of Android 9 and 11, built for Linux, pass all of the first table and
 * none of this one.
 */
extern const struct conform_command conform_strict_commands[];

/* What the default rules allow and the strict rules do not, and their ways out. */
extern const struct conform_command conform_boundary_commands[];

#endif
