/* The core serves every command, and goes on while a disk or a sweep hangs. */
#include "tests/support/unit.h"

#include <string.h>
#include <unistd.h>

#include "daemon/server/client.h"
#include "tests/daemon/standin/rig.h"
#include "tests/daemon/standin/standin.h"

static void start(const char *words)
{
	rig_plug("wlan0", 1);
	rig_plug("rmnet0", 2);
	assert_true(rig_start(words));
}

/* Another client's command has to wait for the lane. Queries and a failover do not. */
static void goes_on_while(enum lane lane, const char *command)
{
	int other = rig_connect();

	standin->hangs[lane] = true;
	rig_send(other, command);
	assert_string_equal(rig_receive(other), "");
	assert_true(rig_shows("default 100"));
	standin_set_link("wlan0", true, false);
	rig_run();
	assert_string_equal(standin_exit(AF_INET, "lo", 1000), "rmnet0");
	assert_string_equal(rig_receive(other), "");
	standin->hangs[lane] = false;
	rig_run();
	assert_int_equal(*rig_receive(other), '2');
	close(other);
}

static void a_hung_journal_holds_up_only_its_command(void **state)
{
	(void)state;
	start("--uplink=wlan0|--uplink=rmnet0");
	goes_on_while(LANE_STATE, "network create 300");
}

static void a_hung_history_holds_up_only_the_data_saver(void **state)
{
	(void)state;
	start(rig_with_usage("--uplink=wlan0|--uplink=rmnet0"));
	goes_on_while(LANE_USAGE, "firewall enable_chain datasaver");
}

static void a_long_sweep_holds_up_only_its_command(void **state)
{
	(void)state;
	start("--uplink=wlan0|--uplink=rmnet0|--share=lan0");
	assert_int_equal(*rig_ask("network create 300"), '2');
	goes_on_while(LANE_CONNECTIONS, "network destroy 300");
}

static void a_vendor_has_less_room_than_the_platform(void **state)
{
	int ends[2];

	(void)state;
	start("");
	for (uint32_t uid = 0; uid < 16384; uid++)
		fact_add(&rig_daemon->model,
			 &(struct fact){ FACT_PROTECT, .uids = { uid, uid } });
	assert_int_equal(
		socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends), 0);
	client_add(ends[0], &(struct peer){ .uid = 3000, .control = true });
	rig_send(ends[1], "network create oem1");
	assert_non_null(
		strstr(rig_receive(ends[1]), "No space left on device"));
	assert_int_equal(*rig_ask("network create oem1"), '2');
	rig_send(ends[1], "network destroy oem1");
	assert_int_equal(*rig_receive(ends[1]), '2');
	close(ends[1]);
}

static void each_row_has_a_handler_and_each_handler_a_row(void **state)
{
	const struct handler *handler;

	(void)state;
	for (const struct daemon_command *row = daemon_commands; row->words;
	     row++)
		if (!dispatch_find(row, &handler))
			fail_msg("nothing serves %s", row->words);
	for (const struct feature *const *each = features; *each; each++)
		for (size_t i = 0; i < FEATURE_MAX_HANDLER_LISTS; i++)
			for (handler = (*each)->handlers[i];
			     handler && handler->words; handler++) {
				const struct daemon_command *row =
					daemon_commands;

				while (row->words &&
				       strcmp(row->words, handler->words) != 0)
					row++;
				if (!row->words)
					fail_msg("%s has no row",
						 handler->words);
			}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_hung_journal_holds_up_only_its_command),
		RIG_TEST(a_hung_history_holds_up_only_the_data_saver),
		RIG_TEST(a_long_sweep_holds_up_only_its_command),
		RIG_TEST(a_vendor_has_less_room_than_the_platform),
		RIG_TEST(each_row_has_a_handler_and_each_handler_a_row),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
