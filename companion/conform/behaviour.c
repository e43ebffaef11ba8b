#include "companion/conform/behaviour.h"

#include <stdio.h>
#include <string.h>

#include "companion/conform/commands.h"
#include "companion/conform/sandbox.h"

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

struct suite {
	struct conformance *report;
	int folder;
	bool strict_rules;
};

static void try_table(const struct suite *suite, const char *part,
		      const struct conform_command *table, bool required)
{
	for (; table->tool; table++) {
		struct conform_command row = *table;
		char name[256];

		if (row.is_loose && suite->strict_rules) {
			row.expectation = EXPECT_REFUSED;
			row.output = NULL;
		}
		snprintf(name, sizeof(name), "%s %s %s", verbs[row.expectation],
			 row.tool, row.arguments);
		conform_check(suite->report, part, name);
		if (!required)
			conform_optional(suite->report);
		try_command(suite->report, suite->folder, &row);
	}
}

void conform_behaviour(struct conformance *report, int folder, bool strict,
		       bool strict_rules)
{
	const struct suite suite = { report, folder, strict_rules };

	try_table(&suite, "behaviour", conform_android_commands, true);
	try_table(&suite, "strict", conform_strict_commands,
		  strict || strict_rules);
	if (strict_rules)
		try_table(&suite, "boundary", conform_boundary_commands, true);
}
