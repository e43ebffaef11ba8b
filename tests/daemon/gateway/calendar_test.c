/* Periods, and the cycles of a plan. */
#include "tests/support/unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/usage/calendar.h"

/* The time at which the clocks of the zone read so. */
static time_t at(const char *zone, const char *text)
{
	struct tm date = { .tm_isdst = -1 };

	setenv("TZ", zone, 1);
	tzset();
	assert_non_null(strptime(text, "%F %R", &date));
	return mktime(&date);
}

static const char *text_of(struct range range)
{
	static char text[64];

	snprintf(text, sizeof(text), "%s..%s", range.first.name,
		 range.last.name);
	return text;
}

static void reads(const char *word, const char *wanted)
{
	struct range range;

	assert_string_equal(
		range_parse(word, at("IST-5:30", "2026-12-25 00:10"), &range)
			? text_of(range)
			: "refused",
		wanted);
}

static void a_period_is_in_local_time(void **state)
{
	(void)state;
	reads("all", "..");
	reads("month", "2026-12..2026-12");
	reads("today", "2026-12-25..2026-12-25");
	reads("hour", "2026-12-25T00..2026-12-25T00");
	reads("2026-04..today", "2026-04..2026-12-25");
	reads("2028-02-29", "2028-02-29..2028-02-29");
	reads("2026-11-30T23..2026-12", "2026-11-30T23..2026-12");
	reads("2026-12-05..2026-12", "2026-12-05..2026-12");
}

static void what_is_no_period_is_refused(void **state)
{
	static const char *const words[] = { "",
					     "2026",
					     "2026-13",
					     "2026-02-29",
					     "2026-12-25T24",
					     "2026-1-001",
					     "2026-12..2026-11",
					     "2026-12..",
					     "..2026-12",
					     "2026-12' --",
					     NULL };

	(void)state;
	for (const char *const *word = words; *word; word++)
		reads(*word, "refused");
}

static void has_cycle(const char *now, unsigned int day, const char *wanted)
{
	assert_string_equal(
		text_of(cycle_at(at("CET-1CEST,M3.5.0,M10.5.0/3", now), day)),
		wanted);
}

static void a_cycle_starts_on_its_day(void **state)
{
	(void)state;
	has_cycle("2026-12-25 12:00", 1, "2026-12-01..2026-12-31");
	has_cycle("2026-12-14 23:59", 15, "2026-11-15..2026-12-14");
	has_cycle("2026-12-15 00:00", 15, "2026-12-15..2027-01-14");
	has_cycle("2027-01-01 00:00", 15, "2026-12-15..2027-01-14");
	has_cycle("2027-02-27 12:00", 31, "2027-01-31..2027-02-27");
	has_cycle("2027-02-28 00:00", 31, "2027-02-28..2027-03-30");
	has_cycle("2028-02-28 12:00", 30, "2028-01-30..2028-02-28");
	has_cycle("2027-03-28 03:00", 28, "2027-03-28..2027-04-27");
}

static void dates_pass_2038(void **state)
{
	(void)state;
	has_cycle("2038-01-19 12:00", 15, "2038-01-15..2038-02-14");
	has_cycle("2106-02-08 12:00", 31, "2106-01-31..2106-02-27");
	reads("2040-02-29T23", "2040-02-29T23..2040-02-29T23");
	reads("2100-02-29", "refused");
}

static void a_save_is_due_at_each_full_hour(void **state)
{
	(void)state;
	assert_int_equal(
		seconds_to_next(at("NPT-5:45", "2026-12-25 10:00"), 900), 900);
	assert_int_equal(
		seconds_to_next(at("NPT-5:45", "2026-12-25 10:14"), 900), 60);
	assert_int_equal(
		seconds_to_next(at("NPT-5:45", "2026-12-25 10:50"), 2400), 600);
}

static void lasts(const char *name, time_t seconds)
{
	struct period period;

	snprintf(period.name, sizeof(period.name), "%s", name);
	assert_int_equal(period_end(&period) - period_start(&period), seconds);
	assert_string_equal(
		period_at(period_start(&period), (enum span)strlen(name)).name,
		name);
}

static void a_period_has_its_own_length(void **state)
{
	(void)state;
	at("CET-1CEST,M3.5.0,M10.5.0/3", "2027-01-01 00:00");
	lasts("2027-12", (time_t)31 * 86400);
	lasts("2027-03-28", (time_t)23 * 3600);
	lasts("2027-10-31T02", 7200);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_period_is_in_local_time),
		cmocka_unit_test(what_is_no_period_is_refused),
		cmocka_unit_test(a_cycle_starts_on_its_day),
		cmocka_unit_test(dates_pass_2038),
		cmocka_unit_test(a_save_is_due_at_each_full_hour),
		cmocka_unit_test(a_period_has_its_own_length),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
