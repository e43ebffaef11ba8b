/* Plans on a bad disk, turns among readers, and the table of clients. years_test.c mixes the faults. */
#include "tests/support/unit.h"

#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/server/client.h"
#include "tests/daemon/standin/meter_rig.h"

#define APP 10001
#define PLAN "--plan=rmnet0 1MB"

static void start(const char *words)
{
	assert_true(rig_start(rig_with_usage(words)));
}

static void start_in_april(const char *words)
{
	disk_set(DISK_IS_FINE);
	clock_set("2027-04-30 20:00");
	rig_plug("rmnet0", 2);
	start(words);
}

static void reboot(void)
{
	rig_stop();
	power_off(MINUTE);
}

static void a_full_disk_keeps_a_plan_through_a_power_cut(void **state)
{
	(void)state;
	start_in_april(PLAN);
	disk_set(DISK_IS_FULL);
	modem_carry(APP, 0, 1000000);
	end_daemon(0);
	power_off(MINUTE);
	start(PLAN);
	assert_true(modem_is_closed());
	assert_string_equal(rig_ask("plan set rmnet0 2MB"), "200 success");
	assert_false(modem_is_closed());
}

static void a_hung_disk_keeps_no_cycle_from_ending(void **state)
{
	(void)state;
	start_in_april(PLAN);
	standin->hangs[LANE_USAGE] = true;
	modem_carry(APP, 0, 1000000);
	rig_wait(1000 * (4 * HOUR - 1));
	assert_true(modem_is_closed());
	rig_wait(1000);
	assert_int_equal(plan_used(), 0);
	assert_false(modem_is_closed());
}

static void a_configured_plan_does_not_wait_for_a_hung_disk(void **state)
{
	(void)state;
	start_in_april(PLAN);
	modem_carry(APP, 0, 300000);
	reboot();
	standin->hangs[LANE_USAGE] = true;
	start(PLAN);
	modem_carry(APP, 0, 1000000);
	assert_true(modem_is_closed());
	standin->hangs[LANE_USAGE] = false;
	rig_run();
	assert_int_equal(plan_used(), 1300000);
}

static void files_that_come_late_are_added_to_and_not_replaced(void **state)
{
	(void)state;
	start_in_april("");
	rig_ask("plan set rmnet0 1MB");
	rig_ask("firewall enable_chain datasaver");
	modem_carry(APP, 0, 300000);
	reboot();
	disk_set(DISK_IS_BROKEN);
	start("");
	assert_int_equal(*rig_ask("plan show"), '4');
	modem_carry(APP, 0, 20000);
	rig_wait(1000 * (5 * HOUR));
	modem_carry(APP, 0, 1000);
	disk_set(DISK_IS_FINE);
	assert_string_equal(rig_ask("usage save"), "200 success");
	assert_int_equal(plan_used(), 1000);
	assert_int_equal(bytes_in("usage totals 2027-04 all"), 320000);
	assert_string_equal(rig_ask("firewall show_chain datasaver"),
			    "200 datasaver enabled");
}

static void either_file_has_the_plans_and_their_use(void **state)
{
	(void)state;
	start_in_april("");
	rig_ask("plan set rmnet0 1MB");
	modem_carry(APP, 0, 1000000);
	for (int file = 0; file < 2; file++) {
		for (enum damage how = 0; how < DAMAGES; how++) {
			reboot();
			disk_damage(file ? "usage.db" : "settings.db", how);
			start("");
			assert_int_equal(plan_used(), 1000000);
			assert_true(modem_is_closed());
			assert_true(rig_shows("usage-problem"));
		}
	}
	assert_string_equal(rig_ask("usage totals month all"),
			    "200 2027-04 incomplete before 2027-04-30T21");
}

static void a_new_history_has_the_dates_that_the_daemon_knew(void **state)
{
	(void)state;
	start_in_april(PLAN);
	modem_carry(APP, 0, 900000);
	rig_wait(1000 * (5 * DAY));
	modem_carry(APP, 0, 200000);
	disk_damage("usage.db", DAMAGE_FIRST_TABLE);
	assert_int_equal(bytes_in("usage rows 2027-04-30 all"), 900000);
	assert_int_equal(bytes_in("usage totals month all"), 200000);
	assert_int_equal(plan_used(), 200000);
}

static void a_cycle_ends_on_time_without_a_clock(void **state)
{
	(void)state;
	start_in_april(PLAN);
	modem_carry(APP, 0, 1000000);
	reboot();
	clock_set("1970-01-01 03:07");
	start(PLAN);
	rig_wait(1000 * (4 * HOUR - 2));
	assert_true(modem_is_closed());
	rig_wait(1000);
	assert_false(modem_is_closed());
}

static void what_comes_before_the_clock_is_set_counts_for_the_new_cycle(
	void **state)
{
	(void)state;
	start_in_april(PLAN);
	modem_carry(APP, 0, 300000);
	reboot();
	clock_set("1970-01-01 03:07");
	start(PLAN);
	modem_carry(APP, 0, 200000);
	clock_set("2027-05-03 12:00");
	assert_int_equal(plan_used(), 200000);
	assert_in_range(bytes_in("usage totals 2027-04 all"), 300000, 500000);
}

/* Swaps the folder with another one, as a mount or its end does. */
static void swap_folder(void)
{
	char folder[sizeof(rig_usage_folder) + 8], other[sizeof(folder)];

	snprintf(folder, sizeof(folder), "%s/usage", rig_usage_folder);
	snprintf(other, sizeof(other), "%s/other", rig_usage_folder);
	mkdir(other, 0700);
	assert_int_equal(
		renameat2(AT_FDCWD, folder, AT_FDCWD, other, RENAME_EXCHANGE),
		0);
}

static void a_late_mount_loses_nothing_and_its_end_lifts_no_plan(void **state)
{
	(void)state;
	start_in_april("");
	rig_ask("plan set rmnet0 1MB");
	rig_ask("firewall set_uid_rule datasaver 1001 allow");
	rig_ask("firewall enable_chain datasaver");
	modem_carry(APP, 0, 900000);
	reboot();
	disk_damage("settings.db", DAMAGE_REMOVES);
	swap_folder();
	start("");
	rig_ask("firewall set_uid_rule datasaver 1002 allow");
	modem_carry(APP, 0, 100000);
	swap_folder();
	rig_ask("usage save");
	assert_true(modem_is_closed());
	assert_string_equal(
		rig_ask("firewall show_chain datasaver"),
		"110 1001 allow\n110 1002 allow\n200 datasaver enabled");
	swap_folder();
	rig_stop();
	start("");
	assert_true(modem_is_closed());
	assert_true(rig_shows(
		"usage-problem settings.db lacks the plan of rmnet0"));
	assert_string_equal(rig_ask("plan remove rmnet0"), "200 success");
	assert_false(modem_is_closed());
}

static void a_data_saver_stays_off_though_that_was_not_stored(void **state)
{
	(void)state;
	start_in_april("");
	rig_ask("firewall enable_chain datasaver");
	disk_set(DISK_IS_READ_ONLY);
	rig_ask("firewall disable_chain datasaver");
	rig_stop();
	start("");
	assert_string_equal(rig_ask("firewall show_chain datasaver"),
			    "200 datasaver disabled");
}

static void a_command_with_the_same_values_still_replaces_the_option(
	void **state)
{
	(void)state;
	start_in_april(PLAN);
	rig_ask("plan set rmnet0 1MB");
	reboot();
	start(PLAN);
	reboot();
	start("");
	assert_int_equal(plan_used(), 0);
}

static int connect_as(uid_t uid, const char *request)
{
	int ends[2];

	assert_int_equal(
		socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends), 0);
	assert_true(dprintf(ends[1], "0 %s%c", request, '\0') > 0);
	client_add(ends[0], &(struct peer){ .uid = uid, .control = !uid });
	return ends[1];
}

/* Returns how many of the flood are served before the other uid is. */
static int served_before(uid_t uid, const char *request)
{
	int flood[64], other, served = 0;

	for (size_t i = 0; i < 64; i++)
		flood[i] = connect_as(APP + i % 2, request);
	other = connect_as(uid, request);
	while (!*rig_receive(other)) {
		standin_work(false);
		loop_turn(false);
	}
	for (size_t i = 0; i < 64; i++) {
		served += *rig_receive(flood[i]) == '2';
		close(flood[i]);
	}
	close(other);
	rig_run();
	return served;
}

static void a_flood_of_requests_delays_another_uid_by_one_turn(void **state)
{
	(void)state;
	start_in_april("");
	assert_in_range(served_before(0, "traffic rows"), 0, 1);
	assert_in_range(served_before(0, "usage rows all all"), 0, 1);
	assert_in_range(served_before(APP + 2, "traffic rows"), 0, 3);
	assert_in_range(served_before(APP + 2, "usage rows all all"), 0, 3);
}

static void a_report_waits_for_its_reader(void **state)
{
	size_t lines = 0;
	char bytes[4096];
	ssize_t size;
	int reader;

	(void)state;
	start_in_april("");
	for (int64_t uid = 1; uid <= 1000; uid++)
		modem_carry(uid, 0, 1);
	for (int hour = 0; hour < 20; hour++) {
		for_each_item(char, entry, &standin->entries[MAP_UID_ROWS])
			entry[sizeof(struct row_key)]++;
		rig_wait(1000 * HOUR);
	}
	reader = rig_connect();
	rig_send(reader, "usage rows all hour");
	rig_wait(1000 * HOUR);
	assert_int_equal(bytes_in("usage rows all all 7"), 21);
	while ((size = read(reader, bytes, sizeof(bytes))) > 0) {
		for (ssize_t i = 0; i < size; i++)
			lines += !bytes[i];
		rig_run();
	}
	assert_int_equal(lines, 20 * 1000 + 1);
	close(reader);
}

static void saved_clients_make_room_and_count_on_when_they_return(void **state)
{
	(void)state;
	start_in_april("");
	for (uint64_t client = 1; client < MAX_CLIENT_ROWS / 2; client++)
		modem_carry(UID_OF_CLIENTS, client, 100);
	rig_ask("usage save");
	assert_int_equal(standin->entries[MAP_CLIENT_ROWS].count,
			 MAX_CLIENT_ROWS / 2 - 1);
	modem_carry(UID_OF_CLIENTS, MAX_CLIENT_ROWS, 100);
	disk_set(DISK_IS_READ_ONLY);
	rig_ask("usage save");
	assert_int_equal(standin->entries[MAP_CLIENT_ROWS].count,
			 MAX_CLIENT_ROWS / 2);
	disk_set(DISK_IS_FINE);
	rig_ask("usage save");
	assert_int_equal(standin->entries[MAP_CLIENT_ROWS].count, 0);
	modem_carry(UID_OF_CLIENTS, 1, 150);
	assert_memory_equal(rig_ask("usage clients all all"),
			    "110 rmnet0 250 2 0 0 00:00:00:00:00:01 -\n", 41);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_full_disk_keeps_a_plan_through_a_power_cut),
		RIG_TEST(a_hung_disk_keeps_no_cycle_from_ending),
		RIG_TEST(a_configured_plan_does_not_wait_for_a_hung_disk),
		RIG_TEST(files_that_come_late_are_added_to_and_not_replaced),
		RIG_TEST(either_file_has_the_plans_and_their_use),
		RIG_TEST(a_new_history_has_the_dates_that_the_daemon_knew),
		RIG_TEST(a_cycle_ends_on_time_without_a_clock),
		RIG_TEST(
			what_comes_before_the_clock_is_set_counts_for_the_new_cycle),
		RIG_TEST(a_late_mount_loses_nothing_and_its_end_lifts_no_plan),
		RIG_TEST(a_data_saver_stays_off_though_that_was_not_stored),
		RIG_TEST(
			a_command_with_the_same_values_still_replaces_the_option),
		RIG_TEST(a_flood_of_requests_delays_another_uid_by_one_turn),
		RIG_TEST(a_report_waits_for_its_reader),
		RIG_TEST(saved_clients_make_room_and_count_on_when_they_return),
	};

	setenv("TZ", "UTC", 1);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
