#include "cli/conform/behaviour.h"

#include <stdio.h>
#include <string.h>

#include "cli/conform/commands.h"
#include "cli/conform/sandbox.h"

#define REFUSAL "NetUtilsWrapper: Unexpected command: "

static const char *const verbs[] = {
	[EXPECT_RUNS] = "runs",
	[EXPECT_TOOL_ERROR] = "returns the error of",
	[EXPECT_PASSED_ON] = "passes on",
	[EXPECT_REFUSED] = "refuses",
};

static const char *const wanted[] = {
	[EXPECT_RUNS] = "status 0 and the tool's output alone",
	[EXPECT_TOOL_ERROR] = "the tool's own error and status",
	[EXPECT_PASSED_ON] = "no refusal",
	[EXPECT_REFUSED] = "status 1 and \"" REFUSAL "...\" alone",
};

static bool as_expected(const struct conform_command *row,
			const struct conform_run *run)
{
	const char *refusal = strstr(run->err, REFUSAL);

	switch (row->expectation) {
	case EXPECT_RUNS:
		if (run->status != 0 || refusal)
			return false;
		/* A listing may come with the tool's warnings. */
		return row->output ? strstr(run->out, row->output) != NULL
				   : !*run->out && !*run->err;
	case EXPECT_TOOL_ERROR:
		return run->status > 0 && *run->err && !refusal;
	case EXPECT_PASSED_ON:
		return !refusal;
	case EXPECT_REFUSED:
		return run->status == 1 && refusal == run->err && !*run->out;
	}
	return false;
}

static void quote_first_line(struct conformance *report, const char *stream,
			     const char *text)
{
	if (*text)
		conform_finding(report, "%s: %.*s", stream,
				(int)strcspn(text, "\n"), text);
}

static void try_command(struct conformance *report, int folder,
			const struct conform_command *row)
{
	struct conform_run run;
	char command[256];

	snprintf(command, sizeof(command), "%s-wrapper-1.0 %s", row->tool,
		 row->arguments);
	conform_sandbox_run(&run, folder, command);
	if (run.error) {
		conform_finding(report, "cannot run %s-wrapper-1.0: %s",
				row->tool, strerror(run.error));
		return;
	}
	if (as_expected(row, &run))
		return;
	conform_finding(report, "it %s; wanted %s", run.ending,
			wanted[row->expectation]);
	if (row->output)
		conform_finding(report, "wanted in the output: %s",
				row->output);
	quote_first_line(report, "stdout", run.out);
	quote_first_line(report, "stderr", run.err);
}

static void try_table(struct conformance *report, int folder, const char *part,
		      const struct conform_command *row, bool required)
{
	for (; row->tool; row++) {
		char name[256];

		snprintf(name, sizeof(name), "%s %s %s",
			 verbs[row->expectation], row->tool, row->arguments);
		conform_check(report, part, name);
		if (!required)
			conform_optional(report);
		try_command(report, folder, row);
	}
}

void conform_behaviour(struct conformance *report, int folder, bool strict)
{
	try_table(report, folder, "behaviour", conform_android_commands, true);
	try_table(report, folder, "strict", conform_strict_commands, strict);
}
