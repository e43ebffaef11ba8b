/*
 * Runs the tables in tests/policy/cases against the built-in rules, a test a file:
 *
 *   X.allow   COMMAND
 *   X.refuse  COMMAND # part of the reason
 *   X.reads   COMMAND # SUBJECT FIELD=VALUE...   or   COMMAND # fault
 *
 * A reading lists every value; FIELD~VALUE is one with a caveat.
 */
#include "load/config.h"
#include "policy/refusal/refusal.h"
#include "tests/support/case_line.h"
#include "tests/support/unit.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct verdict verdict;
static char found[REFUSAL_MAX_BYTES];

static void spell(char *bytes, size_t size, const struct value *value)
{
	snprintf(bytes, size, "%s%c%s", field_name(value->field),
		 value->caveat ? '~' : '=', value->text);
}

static bool reads_as(char *remark)
{
	const struct request *request = &verdict.request;
	struct text text = text_in(found, sizeof(found));
	struct case_line wanted;
	size_t matched = 0;

	if (!case_line_split(&wanted, remark) || wanted.count == 0)
		return false;
	if (request->fault) {
		text_add(&text, request->fault);
		return strcmp(wanted.words[0], "fault") == 0;
	}
	text_add(&text, request->batch ? "batch"
				       : subject_info(request->subject)->name);
	if (request->batch)
		return strcmp(wanted.words[0], "batch") == 0;
	for (size_t i = 0; i < request->count; i++) {
		char spelled[1024];

		assert_true(subject_has(request->subject,
					request->values[i].field));
		spell(spelled, sizeof(spelled), &request->values[i]);
		text_add(&text, " ");
		text_add(&text, spelled);
		for (size_t k = 1; k < wanted.count; k++) {
			if (strcmp(wanted.words[k], spelled) == 0) {
				wanted.words[k] = "";
				matched++;
				break;
			}
		}
	}
	return strcmp(wanted.words[0], subject_info(request->subject)->name) ==
		       0 &&
	       matched == request->count && matched == wanted.count - 1;
}

static bool case_holds(const char *kind, const struct case_line *line)
{
	struct text text = text_in(found, sizeof(found));
	struct command command;

	if (!case_line_command(line, &command))
		return false;
	if (verdict_decide(&verdict, builtin_rules, &command, NULL) ==
	    OUTCOME_REFUSED)
		refusal_add_reason(&text, &command, &verdict);
	else
		text_add(&text, "allowed");
	if (strcmp(kind, ".reads") == 0)
		return reads_as(line->remark);
	if (strcmp(kind, ".allow") == 0)
		return verdict.outcome != OUTCOME_REFUSED;
	/* Without its reason, a mistyped case would pass. */
	return verdict.outcome == OUTCOME_REFUSED && line->remark[0] &&
	       strstr(found, line->remark);
}

static void run_table(void **state)
{
	const char *path = *state;
	FILE *table = fopen(path, "r");
	size_t size = 0, number = 0, cases = 0, wrong = 0;
	char *text = NULL;

	assert_non_null(table);
	while (getline(&text, &size, table) > 0) {
		char *copy = strdup(text);
		struct case_line line;
		bool split = case_line_split(&line, copy);

		number++;
		cases += line.count > 0;
		if (!split || (line.count > 0 &&
			       !case_holds(strrchr(path, '.'), &line))) {
			print_error("%s:%zu: %s    got: %s\n", path, number,
				    text, found);
			wrong++;
		}
		free(copy);
	}
	free(text);
	fclose(table);
	assert_int_equal(wrong, 0);
	assert_true(cases > 0);
}

int main(void)
{
	struct CMUnitTest *tests;
	glob_t tables;
	int failed;

	if (glob("tests/policy/cases/*.{allow,refuse,reads}", GLOB_BRACE, NULL,
		 &tables)) {
		print_error(
			"no tables in tests/policy/cases; run from the top folder\n");
		return 1;
	}
	tests = calloc(tables.gl_pathc, sizeof(*tests));
	for (size_t i = 0; i < tables.gl_pathc; i++)
		tests[i] = (struct CMUnitTest){ .name = tables.gl_pathv[i],
						.test_func = run_table,
						.initial_state =
							tables.gl_pathv[i] };
	failed = _cmocka_run_group_tests("cases", tests, tables.gl_pathc, NULL,
					 NULL);
	free(tests);
	globfree(&tables);
	return failed;
}
