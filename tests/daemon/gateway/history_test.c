/* The history, over years of a clock that the test sets. */
#include "tests/support/unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/kernel/clock.h"
#include "daemon/usage/history/history.h"

#define HOUR INT64_C(3600)
#define DAY (24 * HOUR)
#define NOON INT64_C(1798200000) /* 2026-12-25 12:00 UTC */
#define APP 10001
#define MAX_BYTES (256 << 10)

static char folder[64];
static struct database file;
static struct reading kernel;
static int64_t max_bytes;
static struct period whole_from; /* of the last report */

static void add_counter(int64_t uid, uint64_t tag)
{
	array_add(&kernel.entries, &(struct entry){ .uid = uid,
						    .tag = tag,
						    .source = 1,
						    .interface = "rmnet0" });
	array_sort(&kernel.entries, entry_compare_by_source);
}

static int set_up(void **state)
{
	(void)state;
	setenv("TZ", "UTC0", 1);
	tzset();
	strcpy(folder, "/dev/shm/history-test.XXXXXX");
	max_bytes = MAX_BYTES;
	kernel = (struct reading){ .moment = { .maps_id = "first",
					       .clock = NOON },
				   .entries = ARRAY_OF(struct entry),
				   .forgotten_uid = UID_ANY };
	add_counter(UID_OF_TOTALS, 0);
	add_counter(APP, 0);
	if (!mkdtemp(folder))
		return 1;
	database_open(&file, folder, &history_format);
	return file.error;
}

static int tear_down(void **state)
{
	char path[sizeof(file.path) + 16];

	(void)state;
	array_free(&kernel.entries);
	database_close(&file);
	snprintf(path, sizeof(path), "%s-journal", file.path);
	unlink(path);
	return unlink(file.path) || rmdir(folder);
}

static void pass(int64_t seconds)
{
	kernel.moment.clock += seconds;
	kernel.moment.uptime += seconds * NS_PER_SECOND;
}

/* Each counter gains the bytes, and the history is saved. */
static void receive(int64_t bytes)
{
	struct array readings = ARRAY_OF(struct reading);

	for_each_item(struct entry, entry, &kernel.entries) {
		entry->counters.way[RX].bytes += (uint64_t)bytes;
		entry->counters.way[RX].packets++;
	}
	kernel.moment.uptime++;
	array_add(&readings, &kernel);
	history_save(&file, &readings, &(struct array){ 0 }, max_bytes);
	array_free(&readings);
	assert_string_equal(file.problem, "");
}

/* The uid's bytes without a tag, as PERIOD=BYTES for each period. */
static const char *shown_for(int64_t uid, const char *range, enum span by)
{
	static char text[65536];
	struct report report = report_for(range, by, uid);
	FILE *to = fmemopen(memset(text, 0, sizeof(text)), sizeof(text), "w");

	while (!report.has_ended) {
		report_read_page(&file, &(struct array){ 0 }, &report);
		for_each_item(const struct history_row, row, &report.rows)
			if (!row->entry.tag)
				fprintf(to, "%s=%llu ", row->period.name,
					row->entry.counters.way[RX].bytes);
	}
	fclose(to);
	whole_from = report.whole_from;
	report_free(&report);
	assert_string_equal(file.problem, "");
	return text;
}

static const char *shown(const char *range, enum span by)
{
	return shown_for(APP, range, by);
}

static size_t periods(int64_t uid, enum span by)
{
	size_t count = 0;

	for (const char *c = shown_for(uid, "all", by); *c; c++)
		count += *c == '=';
	return count;
}

static void bytes_count_in_their_hour_day_and_month(void **state)
{
	(void)state;
	receive(1);
	pass(HOUR);
	receive(20);
	pass(900);
	receive(300);
	pass(7 * DAY);
	receive(4000);
	assert_string_equal(shown("2026-12", SPAN_HOUR),
			    "2026-12-25T12=21 2026-12-25T13=300 ");
	assert_string_equal(shown("all", SPAN_DAY),
			    "2026-12-25=321 2027-01-01=4000 ");
	assert_string_equal(shown("2026-12-25T13..2027-01", SPAN_MONTH),
			    "2026-12=300 2027-01=4000 ");
	assert_string_equal(shown("all", SPAN_ALL), "=4321 ");
	assert_string_equal(whole_from.name, "");
}

static void other_maps_count_from_zero(void **state)
{
	(void)state;
	receive(500);
	strcpy(kernel.moment.maps_id, "second");
	receive(100);
	assert_string_equal(shown("all", SPAN_ALL), "=1100 ");
}

/* A refund lowers a total for a moment, and must not count it a second time. */
static void a_total_that_falls_waits_until_it_has_caught_up(void **state)
{
	(void)state;
	receive(500);
	receive(-100);
	assert_string_equal(shown_for(UID_OF_TOTALS, "all", SPAN_ALL), "=500 ");
	receive(150);
	assert_string_equal(shown_for(UID_OF_TOTALS, "all", SPAN_ALL), "=550 ");
	assert_string_equal(shown("all", SPAN_ALL), "=550 ");
}

static void a_jump_that_is_taken_back_leaves_nothing_in_any_span(void **state)
{
	(void)state;
	pass(6 * DAY + 8 * HOUR + 600);
	receive(500);
	kernel.moment.clock += 6 * HOUR;
	receive(20);
	pass(5 * HOUR);
	receive(3);
	kernel.moment.clock -= 6 * HOUR;
	receive(0);
	assert_string_equal(shown("all", SPAN_HOUR),
			    "2026-12-31T20=520 2027-01-01T01=3 ");
	assert_string_equal(shown("all", SPAN_DAY),
			    "2026-12-31=520 2027-01-01=3 ");
	assert_string_equal(shown("all", SPAN_MONTH), "2026-12=520 2027-01=3 ");
}

static void days_whose_hours_have_gone_move_too(void **state)
{
	(void)state;
	kernel.moment.clock = 1800;
	for (int i = 0; i < 50 * 24; i++) {
		receive(1);
		pass(HOUR);
	}
	kernel.moment.clock = NOON + 12 * HOUR + 1800;
	receive(1);
	assert_string_equal(shown("all", SPAN_MONTH),
			    "2026-11=600 2026-12=601 ");
	assert_string_equal(shown("2026-11-01..2026-11-07", SPAN_DAY),
			    "2026-11-06=24 2026-11-07=24 ");
	assert_int_equal(periods(APP, SPAN_HOUR), 744);
	assert_string_equal(whole_from.name, "2026-11-25T01");
}

static void old_hours_and_days_go_and_months_stay(void **state)
{
	(void)state;
	for (int i = 0; i < 800; i++) {
		pass(DAY);
		receive(1);
	}
	assert_int_equal(periods(APP, SPAN_HOUR), 744);
	assert_int_equal(periods(APP, SPAN_DAY), 400);
	assert_string_equal(whole_from.name, "2028-01-30");
	shown("2028-02", SPAN_DAY);
	assert_string_equal(whole_from.name, "");
	assert_string_equal(shown("all", SPAN_ALL), "=800 ");
}

static void fill_for_40_hours(int64_t uid)
{
	struct stat status;

	pass(600);
	for (uint64_t tag = 1; tag <= 500; tag++)
		add_counter(uid, tag);
	for (int i = 0; i < 40; i++) {
		pass(HOUR);
		receive(1);
	}
	assert_int_equal(stat(file.path, &status), 0);
	assert_in_range(status.st_size, MAX_BYTES / 2, MAX_BYTES * 3 / 2);
	assert_int_equal(periods(APP, SPAN_HOUR), 40);
}

static void many_tags_fill_no_disk_and_displace_nothing(void **state)
{
	(void)state;
	fill_for_40_hours(APP);
}

static void nor_do_many_clients(void **state)
{
	(void)state;
	fill_for_40_hours(UID_OF_CLIENTS);
	assert_string_equal(whole_from.name, "");
	shown_for(UID_OF_CLIENTS, "all", SPAN_HOUR);
	assert_string_not_equal(whole_from.name, "");
}

static void a_full_history_gives_up_the_oldest_and_keeps_the_totals(
	void **state)
{
	(void)state;
	for (int64_t uid = 1; uid <= 100; uid++)
		add_counter(uid, 0);
	for (int i = 0; i < 100; i++) {
		pass(DAY);
		receive(1);
	}
	assert_in_range(periods(APP, SPAN_HOUR), 10, 40);
	assert_in_range(periods(APP, SPAN_DAY) - periods(APP, SPAN_HOUR), 0, 1);
	assert_string_equal(shown("2027-04-03", SPAN_HOUR), "2027-04-03T11=1 ");
	assert_string_equal(whole_from.name, "");
	assert_string_equal(shown("2027-01", SPAN_DAY), "");
	assert_true(strcmp(whole_from.name, "2027-02") > 0);
	assert_string_equal(shown("all", SPAN_ALL), "=100 ");
	assert_int_equal(periods(UID_OF_TOTALS, SPAN_HOUR), 100);
	assert_string_equal(whole_from.name, "");
}

/* Each month has other uids too, and a save comes between any two pages. */
static void pages_have_each_row_once(void **state)
{
	struct report report = report_for("all", SPAN_ALL, UID_ANY);
	int64_t count = 0;

	(void)state;
	max_bytes = HISTORY_MAX_BYTES;
	kernel.entries.count = 0;
	for (int64_t month = 2; month >= 0; month--) {
		for (int64_t uid = month; uid < 6000; uid += 3)
			array_add(&kernel.entries,
				  &(struct entry){ .uid = uid,
						   .interface = "wlan0" });
		array_sort(&kernel.entries, entry_compare_by_source);
		pass(31 * DAY);
		receive(10);
	}
	while (!report.has_ended) {
		report_read_page(&file, &(struct array){ 0 }, &report);
		assert_in_range(report.rows.count, 0, 4096);
		for_each_item(const struct history_row, row, &report.rows) {
			assert_int_equal(row->entry.counters.way[RX].bytes,
					 10 * (1 + count % 3));
			assert_int_equal(row->entry.uid, count++);
		}
		receive(0);
	}
	assert_int_equal(count, 6000);
	report_free(&report);
}

/* That is how an older SQLite fails on a newer statement. */
static void a_statement_that_fails_is_no_damage(void **state)
{
	(void)state;
	database_script(&file, "SELECT no_such_function()");
	assert_int_equal(file.error, -EINVAL);
}

static void a_missing_table_is_damage_and_another_one_is_not(void **state)
{
	(void)state;
	database_script(
		&file,
		"CREATE TABLE mine (a); CREATE VIEW all_of_it AS SELECT * FROM history");
	database_close(&file);
	database_open(&file, folder, &history_format);
	assert_int_equal(file.error, 0);
	database_script(&file, "DROP TABLE counters");
	database_close(&file);
	database_open(&file, folder, &history_format);
	assert_int_equal(file.error, DATABASE_DAMAGED);
}

/* Its hours were given up for room, and its clock is a year ahead. */
static void format_1_keeps_its_counters_its_losses_and_its_jump(void **state)
{
	(void)state;
	database_close(&file);
	assert_int_equal(truncate(file.path, 0), 0);
	assert_int_equal(sqlite3_open(file.path, &file.handle), SQLITE_OK);
	database_script(&file, history_format.schemas[0]);
	database_script(
		&file,
		"PRAGMA application_id = 0x6e757367; PRAGMA user_version = 1;"
		"INSERT INTO last_save VALUES ('first', 1798200000 + 365 * 86400, 365 * 86400, 0);"
		"INSERT INTO counters VALUES (10001, 1, 0, 0, 7, 1, 0, 0);"
		"INSERT INTO history SELECT length(column1), column1, 10001, 'rmnet0', 0, 0, column2, 1, 0, 0 "
		"FROM (VALUES ('2026-12', 500), ('2026-12-20', 500), ('2027-12', 7), ('2027-12-25', 7), ('2027-12-25T11', 7))");
	database_close(&file);
	database_open(&file, folder, &history_format);
	receive(10);
	pass(DAY);
	receive(20);
	assert_string_equal(shown("all", SPAN_DAY),
			    "2026-12-20=500 2026-12-25=10 2026-12-26=20 ");
	assert_string_equal(whole_from.name, "");
	shown("all", SPAN_HOUR);
	assert_string_equal(whole_from.name, "2026-12-25T11");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(bytes_count_in_their_hour_day_and_month),
		TEST(other_maps_count_from_zero),
		TEST(a_total_that_falls_waits_until_it_has_caught_up),
		TEST(a_jump_that_is_taken_back_leaves_nothing_in_any_span),
		TEST(days_whose_hours_have_gone_move_too),
		TEST(old_hours_and_days_go_and_months_stay),
		TEST(many_tags_fill_no_disk_and_displace_nothing),
		TEST(nor_do_many_clients),
		TEST(a_full_history_gives_up_the_oldest_and_keeps_the_totals),
		TEST(pages_have_each_row_once),
		TEST(a_statement_that_fails_is_no_damage),
		TEST(a_missing_table_is_damage_and_another_one_is_not),
		TEST(format_1_keeps_its_counters_its_losses_and_its_jump),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
