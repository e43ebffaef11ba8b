#include "tests/support/unit.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/client/ctl/report.h"

#define LINES(...) ((const char *const[]){ __VA_ARGS__, NULL })

static struct report report_of(bool of_apps, const char *const *lines)
{
	struct report report =
		report_empty(of_apps ? REPORT_OF_APPS : REPORT_OF_INTERFACES);

	for (; *lines; lines++)
		report_add_line(&report, 110, *lines);
	return report;
}

/* A `limit` of 0 asks for JSON. Frees the report. */
static void assert_prints(struct report *report, size_t limit, const char *part)
{
	char *text;
	size_t size;
	FILE *to = open_memstream(&text, &size);

	assert_false(report->broken);
	if (limit)
		report_print_table(report, limit, to);
	else
		assert_true(report_print_json(report, to));
	fclose(to);
	if (!strstr(text, part))
		fail_msg("no '%s' in:\n%s", part, text);
	free(text);
	report_free(report);
}

static void sizes_have_at_most_four_digits(void **state)
{
	static const char *const cases[][2] = {
		{ "a 999 1 1000 1", "    999 B     1.0 kB" },
		{ "a 999949 1 999951 1", "  999.9 kB    1.0 MB" },
		{ "a 18446744073709551615 1 0 0", "   18.4 EB      0 B " },
	};

	(void)state;
	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		struct report report = report_of(false, LINES(cases[i][0]));

		assert_prints(&report, SIZE_MAX, cases[i][1]);
	}
}

static void json_keeps_every_digit(void **state)
{
	struct report report = report_of(
		true,
		LINES("a 18446744073709551615 1 0 2 4294967294 4294967295 foreground"));

	(void)state;
	assert_prints(
		&report, 0,
		"[{\"uid\":4294967294,\"interface\":\"a\",\"tag\":4294967295,"
		"\"set\":\"foreground\",\"rx_bytes\":18446744073709551615,"
		"\"rx_packets\":1,\"tx_bytes\":0,\"tx_packets\":2}]\n");
}

static void a_short_screen_gets_the_largest(void **state)
{
	struct report report = report_of(
		false, LINES("a 1 1 1 1", "a_long_name 0 0 9 1", "c 5 1 0 0"));

	(void)state;
	assert_prints(&report, 1,
		      "INTERFACE    RECEIVED      SENT   PACKETS\n"
		      "a_long_name      0 B       9 B          1\n"
		      "and 2 more\n");
}

static void uids_without_room_are_not_a_number(void **state)
{
	struct report report = report_of(
		true, LINES("(other) 1 1 1 1 4294967295 0 background"));

	(void)state;
	assert_prints(&report, SIZE_MAX, "\n(other)  -  ");
}

static void rates_follow_each_row(void **state)
{
	struct report earlier =
		report_of(true, LINES("a 100 1 900 1 7777 0 background",
				      "a 500 1 0 0 7777 0 foreground"));
	struct report later =
		report_of(true, LINES("a 300 2 10 1 7777 0 background",
				      "a 40 1 80 1 7777 3 background"));

	(void)state;
	report_compare(&later, &earlier, 2);
	report_free(&earlier);
	assert_prints(
		&later, SIZE_MAX,
		"300 B      10 B     100 B       0 B          3\n"
		"7777     -          3          background a             40 B      80 B      20 B      40 B ");
}

static void a_bad_line_breaks_the_report(void **state)
{
	const char *const *line =
		LINES("", "a 1 1 1", "a 1 1 1 x 1 0 background",
		      "a 1 1 1 1 1 0", "a 1 1 1 1 4294967296 0 background",
		      "a 1 1 1 1 1 -1 background",
		      "a 1 1 1 1 1 0 a_set_with_a_long_name");

	(void)state;
	for (; *line; line++) {
		struct report report = report_of(true, LINES(*line));

		assert_true(report.broken);
		assert_int_equal(report.rows.count, 0);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(sizes_have_at_most_four_digits),
		cmocka_unit_test(json_keeps_every_digit),
		cmocka_unit_test(a_short_screen_gets_the_largest),
		cmocka_unit_test(uids_without_room_are_not_a_number),
		cmocka_unit_test(rates_follow_each_row),
		cmocka_unit_test(a_bad_line_breaks_the_report),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
