/* Plans as people write them. */
#include "tests/support/unit.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "daemon/config/data_plan.h"

#define NO_SIZE " is not a size, such as 500MB or 1.5GB"
#define NO_PART " is not a part of the cap, such as 400MB or 80%"
#define COMMA \
	" has a comma that may be a decimal one or separate thousands; write it as 1.5GB or 1500MB"

/* The words are parted by `|`. A plan that is read shows as CAP DAY WARNING. */
static const char *const cases[][2] = {
	{ "1500", "1500 1 1200" },
	{ "5GB|15|80%", "5000000000 15 4000000000" },
	{ "5 GB", "5000000000 1 4000000000" },
	{ "5|GB", "5000000000 1 4000000000" },
	{ "5|GB|15|80|%", "5000000000 15 4000000000" },
	{ "5\u00a0GB|15|80\u202f%", "5000000000 15 4000000000" },
	{ "5gb|15|500|mb", "5000000000 15 500000000" },
	{ "5G|1|500m", "5000000000 1 500000000" },
	{ "5000|15", "5000 15 4000" },
	{ "1.5GB|1|100%", "1500000000 1 1500000000" },
	{ "1,5GB|1|1,25|GB", "1500000000 1 1250000000" },
	{ "2.5GiB|1|1gi", "2684354560 1 1073741824" },
	{ "0.125KB|1|80B", "125 1 80" },
	{ "0,500GB|1|87.5%", "500000000 1 437500000" },
	{ "101|1|1%", "101 1 2" },
	{ "1kB|1|101", "1000 1 101" },
	{ "5GB|15|80", "80 may be a percentage or bytes; write 80% or 80B" },
	{ "5GB|15|100",
	  "100 may be a percentage or bytes; write 100% or 100B" },
	{ "1,500MB", "1,500MB" COMMA },
	{ "1,000,000", "1,000,000" COMMA },
	{ "2Gb", "2Gb may be bits; write bytes with a capital B, as in 5GB" },
	{ "0", "0" NO_SIZE },
	{ "-1", "-1" NO_SIZE },
	{ "1.5", "1.5" NO_SIZE },
	{ "1.GB", "1.GB" NO_SIZE },
	{ "GB", "GB" NO_SIZE },
	{ "5|gigs", "5gigs" NO_SIZE },
	{ "5GBB", "5GBB" NO_SIZE },
	{ "99999999999999999999TB", "99999999999999999999TB" NO_SIZE },
	{ "5GB|GB", "GB is not a day of the month, from 1 to 31" },
	{ "5GB|32", "32 is not a day of the month, from 1 to 31" },
	{ "5GB|1|5.001GB", "5.001GB" NO_PART },
	{ "5GB|1|101%", "101%" NO_PART },
	{ "5GB|1|0%", "0%" NO_PART },
	{ "5GB|1|80%|now",
	  "now comes after the warning, which is the last word" },
};

static void each_plan_is_read_or_refused(void **state)
{
	(void)state;
	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		char line[64], bytes[256], *rest = line;
		struct text result = text_in(bytes, sizeof(bytes));
		const char *words[PLAN_MAX_WORDS] = { "rmnet0" };
		struct data_plan plan;
		size_t count = 1;

		snprintf(line, sizeof(line), "%s", cases[i][0]);
		while (rest)
			words[count++] = strsep(&rest, "|");
		if (data_plan_parse(words, count, &plan, &result))
			snprintf(bytes, sizeof(bytes),
				 "%" PRIu64 " %u %" PRIu64, plan.cap,
				 plan.start_day, plan.warning);
		assert_string_equal(bytes, cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_plan_is_read_or_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
