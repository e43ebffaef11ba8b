/* The history, over years of a clock that the test sets. */
#include "tests/support/unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/usage/history.h"

#define HOUR INT64_C(3600)
#define DAY (24 * HOUR)
#define NOON INT64_C(1798200000) /* 2026-12-25 12:00 UTC */
#define APP 10001
#define MAX_BYTES (256 << 10)

static char folder[64];
static struct history history;
static struct reading kernel;

static int set_up(void **state)
{
	(void)state;
	setenv("TZ", "UTC0", 1);
	tzset();
	strcpy(folder, "/tmp/history-test.XXXXXX");
	kernel = (struct reading){ "first", .entries = ARRAY_OF(struct entry),
				   .forgotten_uid = UID_ANY };
	array_add(&kernel.entries, &(struct entry){ .is_total = true,
						    .slot = 1,
						    .interface = "rmnet0" });
	array_add(&kernel.entries, &(struct entry){ .uid = APP,
						    .slot = 1,
						    .interface = "rmnet0" });
	return !mkdtemp(folder);
}

static int tear_down(void **state)
{
	char path[sizeof(history.database.path) + 16];

	(void)state;
	array_free(&kernel.entries);
	snprintf(path, sizeof(path), "%s-journal", history.database.path);
	return unlink(history.database.path) || unlink(path) || rmdir(folder);
}

static void open_at(int64_t clock)
{
	history = (struct history){ .max_bytes = MAX_BYTES };
	kernel.clock = clock;
	database_open(&history.database, folder, &history_format);
	database_script(&history.database, "PRAGMA synchronous = OFF");
	history_compare(&history, &kernel);
}

static void close_file(void)
{
	database_close(&history.database);
	assert_string_equal(history.database.problem, "");
}

/* Each counter gains the bytes, and the history is saved with the clock at that time. */
static enum clock_state receive(int64_t bytes, int64_t clock)
{
	for (size_t i = 0; i < kernel.entries.count; i++) {
		struct entry *entry = array_at(&kernel.entries, i);

		entry->counters.way[RX].bytes += (uint64_t)bytes;
		entry->counters.way[RX].packets++;
	}
	open_at(clock);
	history_save(&history);
	close_file();
	return history.clock_state;
}

/* The app's bytes without a tag, as PERIOD=BYTES for each period. */
static const char *shown(const char *range, enum span by)
{
	static char text[65536];
	struct history_query query = { .by = by, .uid = APP };
	struct array rows = ARRAY_OF(struct history_row);
	FILE *to = fmemopen(memset(text, 0, sizeof(text)), sizeof(text), "w");

	open_at(kernel.clock);
	assert_true(range_parse(range, history.dating.time, &query.range));
	history_read(&history, &query, &rows);
	close_file();
	for (size_t i = 0; i < rows.count; i++) {
		const struct history_row *row = array_at(&rows, i);

		if (!row->entry.tag)
			fprintf(to, "%s=%llu ", row->period.name,
				row->entry.counters.way[RX].bytes);
	}
	fclose(to);
	array_free(&rows);
	return text;
}

static size_t periods(enum span by)
{
	size_t count = 0;

	for (const char *c = shown("all", by); *c; c++)
		count += *c == '=';
	return count;
}

/* What a plan that starts on the first has used. */
static uint64_t plan_used(void)
{
	struct range cycle;
	uint64_t bytes;

	open_at(kernel.clock);
	cycle = cycle_at(history.dating.time, 1);
	bytes = history_bytes(&history, "rmnet0", &cycle);
	close_file();
	return bytes;
}

static void bytes_count_in_their_hour_day_and_month(void **state)
{
	(void)state;
	receive(1, NOON);
	receive(20, NOON + 900);
	receive(300, NOON + HOUR);
	receive(4000, NOON + 7 * DAY);
	assert_string_equal(shown("2026-12", SPAN_HOUR),
			    "2026-12-25T11=1 2026-12-25T12=320 ");
	assert_string_equal(shown("all", SPAN_DAY),
			    "2026-12-25=321 2027-01-01=4000 ");
	assert_string_equal(shown("2026-12-25T12..2027-01", SPAN_MONTH),
			    "2026-12=320 2027-01=4000 ");
	assert_string_equal(shown("all", SPAN_ALL), "=4321 ");
	assert_int_equal(plan_used(), 4000);
}

static void other_maps_count_from_zero(void **state)
{
	(void)state;
	receive(500, NOON);
	strcpy(kernel.maps_id, "second");
	receive(100, NOON + 60);
	assert_string_equal(shown("all", SPAN_ALL), "=1100 ");
}

/* A refund lowers a total for a moment, and must not count it a second time. */
static void a_total_that_falls_waits_until_it_has_caught_up(void **state)
{
	(void)state;
	receive(500, NOON);
	receive(-100, NOON + 60);
	assert_int_equal(plan_used(), 500);
	receive(150, NOON + 120);
	assert_int_equal(plan_used(), 550);
}

static void a_clock_that_goes_back_is_not_followed(void **state)
{
	(void)state;
	receive(500, NOON);
	assert_int_equal(receive(20, NOON - 40 * DAY), CLOCK_IS_BEHIND);
	assert_int_equal(receive(3, 7), CLOCK_IS_BEHIND);
	assert_int_equal(plan_used(), 523);
	assert_int_equal(receive(1000, NOON + 60), CLOCK_IS_FINE);
	assert_string_equal(shown("all", SPAN_DAY), "2026-12-25=1523 ");
}

static void but_it_is_believed_after_a_day(void **state)
{
	(void)state;
	receive(500, NOON + 900 * DAY);
	assert_int_equal(receive(20, NOON), CLOCK_IS_BEHIND);
	assert_int_equal(receive(3, NOON + DAY), CLOCK_IS_BELIEVED);
	assert_string_equal(shown("all", SPAN_MONTH), "2026-12=3 2029-06=520 ");
}

static void a_jump_ahead_loses_nothing_and_can_be_taken_back(void **state)
{
	(void)state;
	receive(500, NOON - HOUR);
	receive(20, NOON + 20000 * DAY);
	assert_string_equal(shown("2026-12", SPAN_HOUR), "2026-12-25T10=500 ");
	assert_int_equal(receive(3, NOON + 600), CLOCK_WAS_WRONG);
	assert_string_equal(shown("all", SPAN_HOUR),
			    "2026-12-25T10=500 2026-12-25T12=23 ");
	assert_int_equal(plan_used(), 523);
}

static void what_came_before_the_clock_was_set_counts_now(void **state)
{
	(void)state;
	receive(500, 60);
	assert_int_equal(plan_used(), 500);
	receive(20, NOON + 60);
	assert_string_equal(shown("all", SPAN_MONTH), "2026-12=520 ");
}

static void old_hours_and_days_go_and_months_stay(void **state)
{
	(void)state;
	for (int i = 0; i < 800; i++)
		receive(1, NOON + i * DAY);
	assert_int_equal(periods(SPAN_HOUR), 744);
	assert_int_equal(periods(SPAN_DAY), 400);
	assert_string_equal(shown("all", SPAN_ALL), "=800 ");
}

static void an_app_with_many_tags_fills_no_disk_and_displaces_nothing(
	void **state)
{
	struct stat file;

	(void)state;
	for (uint32_t tag = 1; tag <= 500; tag++)
		array_add(&kernel.entries,
			  &(struct entry){ .uid = APP,
					   .tag = tag,
					   .slot = 1,
					   .interface = "rmnet0" });
	for (int i = 0; i < 40; i++)
		receive(1, NOON + i * HOUR);
	assert_int_equal(stat(history.database.path, &file), 0);
	assert_in_range(file.st_size, MAX_BYTES / 2, MAX_BYTES * 3 / 2);
	assert_int_equal(periods(SPAN_HOUR), 40);
	assert_int_equal(plan_used(), 40);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(bytes_count_in_their_hour_day_and_month),
		TEST(other_maps_count_from_zero),
		TEST(a_total_that_falls_waits_until_it_has_caught_up),
		TEST(a_clock_that_goes_back_is_not_followed),
		TEST(but_it_is_believed_after_a_day),
		TEST(a_jump_ahead_loses_nothing_and_can_be_taken_back),
		TEST(what_came_before_the_clock_was_set_counts_now),
		TEST(old_hours_and_days_go_and_months_stay),
		TEST(an_app_with_many_tags_fills_no_disk_and_displaces_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
