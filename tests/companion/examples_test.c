#include "companion/reach/examples.h"
#include "tests/support/unit.h"

static void knows_when_it_has_them_all(void **state)
{
	static const struct {
		const char *pattern, *example;
		size_t count; /* 0: more than it finds */
	} cases[] = {
		{ "up|down", "down", 2 },
		{ "cc3?mni[01]", "cc3mni1", 4 },
		{ "[1-9]|[1-4][0-9]|50", "49", 50 },
		{ "25000", "25000", 1 },
		{ "()", "", 1 },
		{ "a\\Q.", "a.", 1 },
		{ "(?i)lo", "Lo", 4 },
		{ "(?!b)[abc]", "c", 2 },
		{ "wwan[0-9]+", "wwan12", 0 },
		{ "m[0-9]{1,3}", "m7", 0 },
		{ "oem_.*", "oem_a", 0 },
		{ "p[0-9]+-[0-9]+-long", "p0-0-long", 0 },
		{ "a+", "aaa", 0 },
	};

	(void)state;
	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		struct strings examples = { 0 };
		bool complete = examples_find(cases[i].pattern, 400, &examples);

		if (!strings_have(&examples, cases[i].example) ||
		    (complete ? examples.count : 0) != cases[i].count)
			fail_msg("%s: %zu examples, complete: %d",
				 cases[i].pattern, examples.count, complete);
		strings_free(&examples);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(knows_when_it_has_them_all),
	};

	return cmocka_run_group_tests_name("cli_examples", tests, NULL, NULL);
}
