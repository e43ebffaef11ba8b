#include "companion/fields/meanings.h"
#include "tests/support/unit.h"

static void check_field(enum subject subject, enum field field)
{
	const char *meaning = field_meaning(subject, field);
	bool is_described = meaning && *meaning;

	if (subject_has(subject, field) && !is_described)
		fail_msg("describe %s of %s in companion/fields/meanings.c",
			 field_name(field), subject_info(subject)->name);
	if (!subject_has(subject, field) && meaning)
		fail_msg("%s is described, but is no field of %s",
			 field_name(field), subject_info(subject)->name);
}

static void describes_exactly_the_fields_of_each_subject(void **state)
{
	(void)state;
	for (enum subject subject = 0; subject < SUBJECT_COUNT; subject++)
		for (enum field field = FIELD_OP; field < FIELD_COUNT; field++)
			check_field(subject, field);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(describes_exactly_the_fields_of_each_subject),
	};

	return cmocka_run_group_tests_name("cli_meanings", tests, NULL, NULL);
}
