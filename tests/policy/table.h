/*
 * Runs a case table against the built-in rules, without a test framework:
 *
 *   X.allow   COMMAND
 *   X.refuse  COMMAND # part of the reason
 *   X.reads   COMMAND # SUBJECT FIELD=VALUE...   or   COMMAND # fault
 *
 * A reading lists every value; FIELD~VALUE is one with a caveat.
 */
#ifndef TESTS_POLICY_TABLE_H
#define TESTS_POLICY_TABLE_H

#include "policy/refusal/refusal.h"
#include "tests/support/case_line.h"

/* A line of a table, and what became of it. It lasts until the next is read. */
struct table_case {
	const char *path;
	size_t number;
	const char *text;
	struct case_line line;
	const struct verdict *verdict; /* NULL if the line is no command */
	bool holds;
	char found
		[REFUSAL_MAX_BYTES]; /* the verdict or the reading, in words */
};

typedef void table_case_fn(const struct table_case *one, void *context);

/* Calls `each` for every case. Returns their number, which is 0 if it cannot read them all. */
size_t table_run(const char *path, table_case_fn *each, void *context);

#endif
