/* Runs the tables in tests/policy/cases against the built-in rules, a test a file. */
#include "tests/policy/table.h"
#include "tests/support/unit.h"

#include <glob.h>
#include <stdlib.h>

static void count_wrong(const struct table_case *one, void *context)
{
	size_t *wrong = context;

	if (one->holds)
		return;
	print_error("%s:%zu: %s\n    got: %s\n", one->path, one->number,
		    one->text, one->found);
	++*wrong;
}

static void run_table(void **state)
{
	size_t wrong = 0;

	assert_true(table_run(*state, count_wrong, &wrong) > 0);
	assert_int_equal(wrong, 0);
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
