/* What a new configuration changes, and what it leaves alone. */
#include "tests/support/unit.h"

#include <string.h>

#include "tests/daemon/standin/rig.h"
#include "tests/daemon/standin/standin.h"

#define GATEWAY \
	"--uplink=wlan0|--uplink=rmnet0|--dns=127.0.0.55|--vpn=wg0 users=1001 share=lan0 dns=10.9.0.1"

static void start(const char *words)
{
	rig_plug("wlan0", 1);
	rig_plug("rmnet0", 2);
	assert_true(rig_start(words));
	rig_wait(10000);
}

static void reload(const char *words)
{
	assert_string_equal(rig_reload(words), "");
}

static void restart(const char *words)
{
	rig_stop();
	assert_true(rig_start(words));
}

static void given(const char *command)
{
	assert_int_equal(*rig_ask(command), '2');
}

static void the_same_one_writes_nothing_and_restarts_no_helper(void **state)
{
	unsigned long spawns;

	(void)state;
	start(GATEWAY);
	spawns = standin->spawns;
	standin->writes = 0;
	reload(GATEWAY);
	assert_int_equal(standin->writes, 0);
	assert_int_equal(standin->spawns, spawns);
}

static void a_refused_one_writes_nothing_and_says_why(void **state)
{
	static const char *const cases[][2] = {
		{ "--uplink=wlan0|--share=wlan0",
		  "wlan0 is an uplink already" },
		{ "--uplink=rmnet0|--dns=127.0.0.99",
		  "another program has port 53" },
		{ GATEWAY "|--exclusive",
		  "--exclusive cannot change while the daemon runs" },
		{ GATEWAY "|--state=/a", "--state cannot change" },
		{ GATEWAY "|--group=7", "--group cannot change" },
		{ GATEWAY "|--cgroup=/a", "--cgroup cannot change" },
		{ "--vpn=eth0", "commands have put it into network 300" },
	};

	(void)state;
	standin_add_link("eth0");
	start(GATEWAY);
	given("network create 300");
	given("network interface add 300 eth0");
	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		standin->writes = 0;
		if (!strstr(rig_reload(cases[i][0]), cases[i][1]))
			fail_msg("%s: %s", cases[i][0],
				 rig_daemon->config_problem);
		assert_true(rig_shows("config-problem "));
		assert_int_equal(standin->writes, 0);
	}
	reload(GATEWAY);
	assert_false(rig_shows("config-problem "));
}

static void an_uplink_keeps_its_id_and_all_that_it_was_given(void **state)
{
	void (*const ways[])(const char *) = { reload, restart };

	(void)state;
	start("--uplink=wlan0|--uplink=rmnet0");
	given("network permission network set SYSTEM 101");
	given("resolver setnetdns 101 . 10.2.0.53");
	for (size_t i = 0; i < 2; i++) {
		ways[i]("--uplink=eth0|--uplink=wlan0");
		assert_true(rig_shows("interface 102 eth0"));
		assert_false(rig_shows("network 101"));
		ways[i]("--uplink=rmnet0|--uplink=wlan0");
		assert_true(rig_shows("interface 100 wlan0"));
		assert_true(rig_shows("interface 101 rmnet0"));
		assert_true(rig_shows("network 101 physical SYSTEM"));
		assert_true(rig_shows("name-server 101 0 10.2.0.53"));
	}
}

static void a_vpn_is_closed_until_its_line_goes(void **state)
{
	(void)state;
	start(GATEWAY);
	assert_null(standin_exit(AF_INET, "lo", 1001));
	assert_null(standin_exit(AF_INET6, "lo", 1001));
	given("network users remove 200 1001");
	reload(GATEWAY);
	assert_null(standin_exit(AF_INET, "lo", 1001));
	rig_stop();
	assert_null(standin_exit(AF_INET, "lo", 1001));
	assert_true(rig_start("--uplink=wlan0"));
	assert_string_equal(standin_exit(AF_INET, "lo", 1001), "wlan0");
}

static void no_command_sends_the_lan_of_a_vpn_past_it(void **state)
{
	(void)state;
	standin_add_link("lan0");
	start(GATEWAY);
	assert_int_equal(*rig_ask("ipfwd add lan0 rmnet0"), '4');
	assert_int_equal(*rig_ask("ipfwd remove lan0 wg0"), '4');
	given("share remove lan0");
	given("share add lan0");
	assert_true(rig_shows("sharing lan0 200"));
	given("share remove lan0");
	reload(GATEWAY);
	assert_true(rig_shows("sharing lan0 200"));
}

static bool has_cap(const char *cap)
{
	return strstr(rig_ask("plan show"), cap);
}

static void a_plan_follows_its_line_unless_a_command_is_newer(void **state)
{
	(void)state;
	start(rig_with_usage("--plan=rmnet0 1kB"));
	assert_true(has_cap("rmnet0 0 1000 "));
	given("plan set rmnet0 2kB");
	given("plan set wlan0 9kB");
	reload(rig_with_usage("--plan=rmnet0 1kB"));
	restart(rig_with_usage("--plan=rmnet0 1kB"));
	assert_true(has_cap("rmnet0 0 2000 "));
	reload(rig_with_usage("--plan=rmnet0 3kB"));
	assert_true(has_cap("rmnet0 0 3000 "));
	restart(rig_with_usage("--uplink=wlan0"));
	assert_false(has_cap("rmnet0"));
	assert_true(has_cap("wlan0 0 9000 "));
}

static void a_configured_plan_holds_without_its_folder(void **state)
{
	(void)state;
	start("--cgroup=/c|--usage=/proc/none/usage|--plan=rmnet0 1kB");
	assert_true(rig_shows("usage-problem"));
	assert_true(has_cap("rmnet0 0 1000 "));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(the_same_one_writes_nothing_and_restarts_no_helper),
		RIG_TEST(a_refused_one_writes_nothing_and_says_why),
		RIG_TEST(an_uplink_keeps_its_id_and_all_that_it_was_given),
		RIG_TEST(a_vpn_is_closed_until_its_line_goes),
		RIG_TEST(no_command_sends_the_lan_of_a_vpn_past_it),
		RIG_TEST(a_configured_plan_holds_without_its_folder),
		RIG_TEST(a_plan_follows_its_line_unless_a_command_is_newer),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
