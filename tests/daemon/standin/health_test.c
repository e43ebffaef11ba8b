/* Uplinks that half work, on the stand-in's clock. */
#include "tests/support/unit.h"

#include <string.h>

#include "daemon/model/networks.h"
#include "tests/daemon/standin/rig.h"
#include "tests/daemon/standin/standin.h"

#define SECOND 1000ULL
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define UPLINKS "--uplink=wlan0|--uplink=rmnet0|--share=lan0"
#define PROBE "|--probe=http://a.test/"
#define WLAN0 1
#define RMNET0 2

/* A month's 5 MB, in probes of which a quarter are by IPv6. docs/reference/performance.md has their sizes. */
#define PROBES_A_DAY (5000000 / ((3 * 1100 + 1350) / 4) / 30)

static void start(const char *words)
{
	rig_plug("wlan0", 1);
	rig_plug("rmnet0", 2);
	standin_add_link("lan0");
	assert_true(rig_start(words));
	rig_wait(MINUTE);
}

/* The ways of IPv4 and IPv6, which have to be the same for the host and for a client. */
static const char *ways(void)
{
	static char bytes[64];
	struct text text = text_in(bytes, sizeof(bytes));

	for (int i = 0; i < 2; i++) {
		uint8_t family = i ? AF_INET6 : AF_INET;
		const char *way = standin_exit(family, "lo", 1000);

		assert_ptr_equal(way, standin_exit(family, "lan0", 0));
		text_add(&text, i ? " " : "");
		text_add(&text, way ? way : "refused");
	}
	return bytes;
}

#define assert_ways_after(milliseconds, wanted) \
	(rig_wait(milliseconds), assert_string_equal(ways(), wanted))

static void an_uplink_without_ipv4_gives_way(void **state)
{
	(void)state;
	start(UPLINKS);
	standin_set_address("wlan0", AF_INET, 1, false);
	assert_ways_after(2 * SECOND, "rmnet0 rmnet0");
	assert_true(rig_shows("default-reason wlan0 has no working IPv4"));
	assert_true(rig_shows("health 100 wlan0 valid unmetered - only IPv6"));
	standin_advertise("wlan0", true);
	assert_ways_after(MINUTE, "v4-wlan0 wlan0");
}

static void wifi_with_ipv4_alone_beats_a_modem_with_both(void **state)
{
	(void)state;
	start(UPLINKS PROBE);
	standin_set_router("wlan0", AF_INET6, 1, false);
	assert_ways_after(MINUTE, "wlan0 refused");
}

static void dead_ipv4_moves_the_default(void **state)
{
	(void)state;
	start(UPLINKS PROBE);
	standin->dead_families[0] = WLAN0;
	assert_ways_after(31 * SECOND, "rmnet0 rmnet0");
	assert_true(rig_shows("family 100 ipv4 no-internet"));
	assert_true(rig_shows("family 100 ipv6 valid"));
	standin->dead_families[0] = 0;
	assert_ways_after(MINUTE, "wlan0 wlan0");
}

static void a_dead_family_of_the_default_is_refused(void **state)
{
	(void)state;
	start(UPLINKS PROBE);
	standin->dead_families[1] = WLAN0;
	assert_ways_after(31 * SECOND, "wlan0 refused");
	rig_stop();
	assert_true(rig_start(UPLINKS PROBE));
	assert_ways_after(0, "wlan0 refused");
	standin->dead_families[1] = 0;
	standin->dead_families[0] = WLAN0 | RMNET0;
	assert_ways_after(MINUTE, "refused wlan0");
	standin->dead_families[0] = 0;
	assert_ways_after(MINUTE, "wlan0 wlan0");
}

static void a_server_that_is_down_changes_nothing(void **state)
{
	(void)state;
	start(UPLINKS PROBE);
	rig_wait(HOUR);
	standin->dead_url = "a.test";
	for (int i = 0; i < 120; i++)
		assert_ways_after(SECOND, "wlan0 wlan0");
}

static void a_family_that_no_url_has_is_as_well_as_the_other(void **state)
{
	(void)state;
	start(UPLINKS "|--probe=http://ipv4.test/");
	assert_ways_after(HOUR, "wlan0 wlan0");
	assert_true(rig_shows("family 100 ipv6 valid"));
	standin->dead_families[0] = WLAN0;
	assert_ways_after(31 * SECOND, "rmnet0 rmnet0");
	assert_true(rig_shows("health 100 wlan0 no-internet"));
}

static void one_answer_of_several_is_enough(void **state)
{
	(void)state;
	standin->dead_url = "a.test";
	start("--uplink=wlan0" PROBE "|--probe=http://b.test/");
	assert_true(rig_shows("health 100 wlan0 valid"));
	assert_true(rig_shows("probing 30 http://a.test/ http://b.test/"));
	standin->probes = 0;
	rig_wait(30 * SECOND);
	assert_int_equal(standin->probes, 2);
	standin->dead_url = ".test";
	rig_wait(31 * SECOND);
	assert_true(rig_shows("health 100 wlan0 no-internet"));
}

static unsigned int count_moves(uint64_t milliseconds)
{
	unsigned int moves = 0;

	for (uint64_t i = 0; i < milliseconds; i += 5 * SECOND) {
		uint32_t before = network_default(&rig_daemon->model);

		rig_wait(5 * SECOND);
		moves += before != network_default(&rig_daemon->model);
	}
	return moves;
}

static void loss_above_a_fifth_moves_the_default_once(void **state)
{
	static const unsigned int percents[] = { 25, 33, 60 };

	(void)state;
	start(UPLINKS PROBE);
	for (size_t i = 0; i < sizeof(percents) / sizeof(*percents); i++) {
		standin->loss_percent = percents[i];
		assert_int_equal(count_moves(20 * MINUTE), 1);
		assert_int_equal(count_moves(2 * HOUR), 0);
		assert_true(rig_shows("default-reason wlan0 loses packets"));
		standin->loss_percent = 0;
		assert_int_equal(count_moves(5 * MINUTE), 1);
		assert_int_equal(count_moves(HOUR), 0);
	}
}

static void a_lossy_uplink_stays_so_over_a_restart_and_a_blip(void **state)
{
	(void)state;
	standin->loss_percent = 30;
	start(UPLINKS PROBE);
	assert_ways_after(20 * MINUTE, "rmnet0 rmnet0");
	for (int i = 0; i < 10; i++) {
		rig_stop();
		assert_true(rig_start(UPLINKS PROBE));
		assert_ways_after(0, "rmnet0 rmnet0");
		standin_set_link("wlan0", true, false);
		rig_wait(SECOND);
		standin_set_link("wlan0", true, true);
		assert_int_equal(count_moves(MINUTE), 0);
	}
}

static void loss_of_a_tenth_moves_nothing(void **state)
{
	(void)state;
	start(UPLINKS PROBE);
	standin->loss_percent = 10;
	assert_int_equal(count_moves(12 * HOUR), 0);
}

static void a_silent_router_fails_and_is_tried_again(void **state)
{
	(void)state;
	start(UPLINKS);
	standin_link("wlan0")->has_silent_router = true;
	standin_miss_router("wlan0", 1);
	assert_ways_after(4 * SECOND, "rmnet0 rmnet0");
	rig_stop();
	assert_true(rig_start(UPLINKS));
	assert_int_equal(count_moves(HOUR), 0);
	assert_true(rig_shows("health 100 wlan0 no-internet"));
	standin_link("wlan0")->has_silent_router = false;
	assert_ways_after(10 * SECOND, "wlan0 wlan0");
	assert_int_equal(timers_wait(), -1);
}

static void a_flushed_entry_or_another_neighbour_is_no_failure(void **state)
{
	(void)state;
	start(UPLINKS);
	standin_miss_router("wlan0", 1);
	assert_int_equal(count_moves(MINUTE), 0);
	standin_miss_router("wlan0", 7);
	rig_run();
	assert_int_equal(timers_wait(), -1);
}

static void carry(uint64_t milliseconds, uint64_t sent, uint64_t received)
{
	for (uint64_t i = 0; i < milliseconds; i += 5 * SECOND) {
		standin_carry("rmnet0", sent, received);
		rig_wait(5 * SECOND);
	}
}

static void unanswered_traffic_brings_a_metered_probe_forward(void **state)
{
	(void)state;
	start("--uplink=rmnet0|--uplink=wlan0|--share=lan0" PROBE);
	carry(2 * HOUR, 30, 20);
	standin->probes = 0;
	while (!standin->probes)
		rig_wait(SECOND);
	standin->dead_networks = 1;
	assert_ways_after(MINUTE, "rmnet0 rmnet0");
	carry(15 * SECOND, 3, 0);
	assert_ways_after(0, "wlan0 wlan0");
}

static void it_does_so_in_both_families(void **state)
{
	(void)state;
	start("--uplink=rmnet0|--share=lan0" PROBE);
	rig_wait(2 * HOUR + MINUTE);
	standin->dead_families[1] = 1;
	carry(15 * SECOND, 3, 0);
	assert_ways_after(0, "rmnet0 refused");
}

static void a_standby_that_has_died_in_its_pause_is_found_out(void **state)
{
	(void)state;
	rig_plug("eth0", 3);
	start(UPLINKS "|--uplink=eth0" PROBE);
	rig_wait(HOUR + MINUTE);
	standin->dead_networks = RMNET0;
	standin_set_link("wlan0", true, false);
	assert_ways_after(2 * SECOND, "eth0 eth0");
}

static void a_single_failure_of_wifi_costs_the_modem_nothing(void **state)
{
	unsigned long before;

	(void)state;
	start(UPLINKS "|--probe=http://ipv4.test/");
	rig_wait(HOUR + MINUTE);
	standin->dead_networks = WLAN0;
	before = standin->probes;
	while (standin->probes == before)
		rig_wait(SECOND / 2);
	assert_int_equal(standin->probes, before + 1);
}

static void a_healthy_metered_link_stays_within_its_budget(void **state)
{
	static const struct {
		uint64_t sent, received;
		uint32_t dead_ipv6;
	} days[] = { { 0, 0, 0 }, { 9, 9, 0 }, { 9, 0, 0 }, { 9, 0, 1 } };

	(void)state;
	start("--uplink=rmnet0" PROBE);
	rig_wait(3 * HOUR);
	assert_true(timers_wait() > (int)MINUTE);
	for (size_t i = 0; i < sizeof(days) / sizeof(*days); i++) {
		standin->dead_families[1] = days[i].dead_ipv6;
		carry(3 * HOUR, days[i].sent, days[i].received);
		standin->probes = 0;
		carry(12 * HOUR, days[i].sent, days[i].received);
		assert_in_range(2 * standin->probes, 96, PROBES_A_DAY);
	}
}

static void a_spent_uplink_gives_way_and_solicits_when_it_opens(void **state)
{
	uint32_t slot;

	(void)state;
	start("--cgroup=/c|" UPLINKS);
	assert_int_equal(interface_claim(&rig_daemon->model, "wlan0", &slot),
			 0);
	rig_ask("bandwidth setiquota wlan0 100");
	standin->maps.shared->interfaces[slot].quota_left = -1;
	standin_tell(&(struct event){ .kind = EVENT_LIMIT, .index = slot });
	assert_ways_after(0, "rmnet0 rmnet0");
	assert_true(rig_shows("health 100 wlan0 spent"));
	standin_set_router("wlan0", AF_INET6, 1, false);
	rig_wait(MINUTE);
	assert_int_equal(standin_link("wlan0")->solicitations, 0);
	rig_ask("bandwidth removeiquota wlan0");
	assert_ways_after(MINUTE, "wlan0 refused");
	assert_int_equal(standin_link("wlan0")->solicitations, 3);
	assert_int_equal(timers_wait(), -1);
}

static void a_plan_or_a_modem_makes_an_uplink_metered(void **state)
{
	(void)state;
	rig_plug("usb0", 3);
	standin_link("usb0")->link.is_modem = true;
	start(rig_with_usage("--uplink=wlan0|--uplink=usb0"));
	assert_true(rig_shows("health 100 wlan0 valid unmetered"));
	assert_true(rig_shows("health 101 usb0 valid metered"));
	rig_ask("plan set wlan0 5GB");
	assert_true(rig_shows("health 100 wlan0 valid metered"));
	rig_reload(rig_with_usage("--uplink=wlan0|--unmetered=wlan0"));
	assert_true(rig_shows("health 100 wlan0 valid unmetered"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(an_uplink_without_ipv4_gives_way),
		RIG_TEST(wifi_with_ipv4_alone_beats_a_modem_with_both),
		RIG_TEST(dead_ipv4_moves_the_default),
		RIG_TEST(a_dead_family_of_the_default_is_refused),
		RIG_TEST(a_server_that_is_down_changes_nothing),
		RIG_TEST(a_family_that_no_url_has_is_as_well_as_the_other),
		RIG_TEST(one_answer_of_several_is_enough),
		RIG_TEST(loss_above_a_fifth_moves_the_default_once),
		RIG_TEST(a_lossy_uplink_stays_so_over_a_restart_and_a_blip),
		RIG_TEST(loss_of_a_tenth_moves_nothing),
		RIG_TEST(a_silent_router_fails_and_is_tried_again),
		RIG_TEST(a_flushed_entry_or_another_neighbour_is_no_failure),
		RIG_TEST(unanswered_traffic_brings_a_metered_probe_forward),
		RIG_TEST(it_does_so_in_both_families),
		RIG_TEST(a_standby_that_has_died_in_its_pause_is_found_out),
		RIG_TEST(a_single_failure_of_wifi_costs_the_modem_nothing),
		RIG_TEST(a_healthy_metered_link_stays_within_its_budget),
		RIG_TEST(a_spent_uplink_gives_way_and_solicits_when_it_opens),
		RIG_TEST(a_plan_or_a_modem_makes_an_uplink_metered),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
