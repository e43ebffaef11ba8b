/* Which clocks are believed, and where that puts earlier dates. */
#include "tests/support/unit.h"

#include <string.h>

#include "daemon/kernel/clock.h"
#include "daemon/usage/dating.h"

#define HOUR INT64_C(3600)
#define DAY (24 * HOUR)
#define YEAR (365 * DAY)
#define NOON INT64_C(1798200000) /* 2026-12-25 12:00 UTC */

static struct dating dating;
static struct moment moment;
static struct date_change change;

static void look(void)
{
	moment.uptime++;
	assert_true(dating_follow(&dating, &moment, &change));
}

static void run_for(int64_t seconds)
{
	moment.clock += seconds;
	moment.uptime += seconds * NS_PER_SECOND;
	look();
}

static void set_by(int64_t seconds)
{
	moment.clock += seconds;
	look();
}

static void boot_at(int64_t clock)
{
	moment.maps_id[0]++;
	moment.clock = clock;
	moment.uptime = 0;
	look();
}

/* The machine has run for 100 days, up to NOON. */
static int set_up(void **state)
{
	(void)state;
	dating = (struct dating){ 0 };
	moment = (struct moment){ .maps_id = "a" };
	boot_at(NOON - 100 * DAY);
	run_for(100 * DAY);
	return 0;
}

static void is_believed(void)
{
	assert_int_equal(dating.time, moment.clock);
	assert_int_equal(dating.lag, 0);
}

static void is_doubted(int64_t date)
{
	assert_int_equal(dating.time, date);
	assert_int_equal(dating.lag, date - moment.clock);
}

static void moves(int64_t date, int64_t to)
{
	assert_true(change.was_wrong);
	assert_int_equal(date_corrected(&change, date), to);
}

static void a_jump_that_is_taken_back_takes_its_dates_along(void **state)
{
	(void)state;
	set_by(6 * HOUR);
	run_for(10 * HOUR);
	set_by(-6 * HOUR);
	is_believed();
	moves(NOON - 1, NOON - 1);
	moves(NOON + 7 * HOUR, NOON + HOUR);
}

static void days_without_power_stay_when_a_wrong_year_goes(void **state)
{
	(void)state;
	boot_at(NOON + YEAR + 3 * DAY);
	run_for(HOUR);
	boot_at(moment.clock + 8 * HOUR);
	set_by(-YEAR);
	is_believed();
	moves(NOON + YEAR + 3 * DAY + 60, NOON + 3 * DAY + 60);
}

static void two_jumps_go_at_once(void **state)
{
	(void)state;
	set_by(40 * DAY);
	run_for(HOUR);
	set_by(50 * DAY);
	run_for(HOUR);
	set_by(-90 * DAY);
	moves(NOON + 40 * DAY + 60, NOON + 60);
	moves(NOON + 90 * DAY + HOUR + 60, NOON + HOUR + 60);
}

static void an_old_jump_goes_after_a_day(void **state)
{
	(void)state;
	set_by(YEAR);
	run_for(50 * DAY);
	set_by(-YEAR);
	run_for(DAY - 1);
	is_doubted(NOON + YEAR + 51 * DAY - 1);
	run_for(1);
	is_believed();
	moves(NOON + YEAR + 5 * DAY, NOON + 5 * DAY);
}

/* Such a machine comes up with the date that it has last written down. */
static void a_stale_date_at_a_boot_takes_no_jump_back(void **state)
{
	(void)state;
	set_by(10 * DAY);
	run_for(HOUR);
	boot_at(NOON);
	is_doubted(NOON + 10 * DAY + HOUR + 1);
	set_by(12 * DAY);
	is_believed();
	moves(NOON + 10 * DAY + HOUR, NOON + 10 * DAY + HOUR);
	moves(NOON + 10 * DAY + HOUR + 1, NOON + 12 * DAY);
}

static void a_clock_that_was_reset_has_to_outlast_the_history(void **state)
{
	(void)state;
	boot_at(NOON - 2 * YEAR);
	run_for(99 * DAY);
	is_doubted(NOON + 99 * DAY + 1);
	run_for(DAY);
	is_believed();
	moves(NOON - DAY, NOON - DAY - 2 * YEAR - 1);
	set_by(2 * YEAR + 5 * DAY);
	moves(NOON - DAY - 2 * YEAR - 1, NOON - DAY);
}

static void a_year_before_2020_is_never_believed(void **state)
{
	(void)state;
	boot_at(0);
	run_for(2 * YEAR);
	is_doubted(NOON + 2 * YEAR + 1);
}

static void a_small_step_back_waits_for_its_own_length(void **state)
{
	(void)state;
	set_by(-30);
	assert_int_equal(dating.time, NOON);
	run_for(HOUR);
	set_by(-300);
	run_for(299);
	is_doubted(moment.clock + 300);
	run_for(1);
	is_believed();
	moves(NOON, NOON);
}

static void what_came_before_the_clock_was_set_moves_with_it(void **state)
{
	(void)state;
	dating = (struct dating){ 0 };
	boot_at(0);
	run_for(40 * DAY);
	set_by(NOON - 40 * DAY);
	moves(DAY, NOON - 39 * DAY);
}

static void nights_without_power_do_not_crowd_a_wrong_year_out(void **state)
{
	(void)state;
	set_by(YEAR);
	for (int i = 0; i < 3 * MAX_JUMPS; i++) {
		run_for(16 * HOUR);
		boot_at(moment.clock + 8 * HOUR);
	}
	set_by(-YEAR);
	run_for(DAY);
	moves(NOON, NOON);
	moves(NOON + YEAR + DAY, NOON + DAY);
}

static void a_clock_that_returns_brings_the_dates_back(void **state)
{
	(void)state;
	boot_at(NOON + 10 * HOUR);
	run_for(600);
	set_by(-2 * HOUR);
	moves(NOON + 10 * HOUR + 60, NOON + 8 * HOUR + 60);
	set_by(2 * HOUR);
	moves(NOON + 8 * HOUR + 60, NOON + 10 * HOUR + 60);
	moves(NOON, NOON);
}

static void a_saved_date_after_none_takes_no_gap_back(void **state)
{
	(void)state;
	boot_at(NOON + 10 * DAY);
	run_for(HOUR);
	boot_at(0);
	set_by(NOON);
	is_doubted(NOON + 10 * DAY + HOUR + 1);
}

static void any_part_of_a_gap_can_be_taken_back(void **state)
{
	(void)state;
	boot_at(NOON + 90 * HOUR);
	set_by(-30 * HOUR);
	is_believed();
}

static void a_moment_counts_once(void **state)
{
	(void)state;
	assert_false(dating_follow(&dating, &moment, &change));
}

#define TEST(name) cmocka_unit_test_setup(name, set_up)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_jump_that_is_taken_back_takes_its_dates_along),
		TEST(days_without_power_stay_when_a_wrong_year_goes),
		TEST(two_jumps_go_at_once),
		TEST(an_old_jump_goes_after_a_day),
		TEST(a_stale_date_at_a_boot_takes_no_jump_back),
		TEST(a_clock_that_was_reset_has_to_outlast_the_history),
		TEST(a_year_before_2020_is_never_believed),
		TEST(a_small_step_back_waits_for_its_own_length),
		TEST(what_came_before_the_clock_was_set_moves_with_it),
		TEST(nights_without_power_do_not_crowd_a_wrong_year_out),
		TEST(a_clock_that_returns_brings_the_dates_back),
		TEST(a_saved_date_after_none_takes_no_gap_back),
		TEST(any_part_of_a_gap_can_be_taken_back),
		TEST(a_moment_counts_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
