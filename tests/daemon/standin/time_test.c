/* Holds, pauses, retries and cycles, on the stand-in's clock. */
#include "tests/support/unit.h"

#include <stdlib.h>

#include "tests/daemon/standin/rig.h"
#include "tests/daemon/standin/standin.h"

#define SECOND 1000ULL
#define MINUTE (60 * SECOND)
#define DAY (MINUTE * 60 * 24)
#define UPLINKS "--uplink=wlan0|--uplink=rmnet0"
#define PROBED UPLINKS "|--probe=http://ipv4.test/"
#define WLAN0_IS_DEAD 1

static void start(const char *words)
{
	rig_plug("wlan0", 1);
	rig_plug("rmnet0", 2);
	assert_true(rig_start(words));
}

static const char *way_out(void)
{
	const char *way = standin_exit(AF_INET, "lo", 1000);

	return way ? way : "none";
}

static void flap(void)
{
	standin_set_link("wlan0", true, false);
	rig_run();
	assert_string_equal(way_out(), "rmnet0");
	standin_set_link("wlan0", true, true);
	rig_run();
}

static void returns_after(uint64_t milliseconds)
{
	rig_wait(milliseconds - 1);
	assert_string_equal(way_out(), "rmnet0");
	rig_wait(1);
	assert_string_equal(way_out(), "wlan0");
}

static void the_hold_doubles_up_to_five_minutes_and_is_forgiven(void **state)
{
	static const unsigned int seconds[] = { 3,  6,	 12,  24, 48,
						96, 192, 300, 300 };

	(void)state;
	start(UPLINKS);
	for (size_t i = 0; i < sizeof(seconds) / sizeof(*seconds); i++) {
		flap();
		returns_after(seconds[i] * SECOND);
	}
	rig_wait(10 * MINUTE);
	flap();
	returns_after(3 * SECOND);
}

static void a_link_that_flaps_loses_the_default_once(void **state)
{
	(void)state;
	start(UPLINKS);
	for (int i = 0; i < 100; i++) {
		flap();
		rig_wait(2 * SECOND);
		assert_string_equal(way_out(), "rmnet0");
	}
	returns_after(SECOND);
}

static void it_takes_two_failed_probes_to_fail_over(void **state)
{
	(void)state;
	start(PROBED);
	standin->dead_networks = WLAN0_IS_DEAD;
	rig_wait(31 * SECOND - 1);
	assert_string_equal(way_out(), "wlan0");
	rig_wait(1);
	assert_string_equal(way_out(), "rmnet0");
}

/* Each of these pauses has to end in one probe, and none before. */
static void pauses_are(const unsigned int *seconds)
{
	for (; *seconds; seconds++) {
		standin->probes = 0;
		rig_wait(*seconds * SECOND - 1);
		assert_int_equal(standin->probes, 0);
		rig_wait(1);
		assert_int_equal(standin->probes, 1);
	}
}

static void the_pause_after_a_failure_doubles_up_to_the_interval(void **state)
{
	(void)state;
	standin->dead_networks = WLAN0_IS_DEAD;
	start("--uplink=wlan0|--probe=http://ipv4.test/");
	pauses_are((unsigned int[]){ 1, 2, 4, 8, 16, 30, 30, 0 });
}

static void a_healthy_metered_link_is_probed_less_and_less(void **state)
{
	(void)state;
	start("--uplink=rmnet0|--probe=http://ipv4.test/");
	pauses_are((unsigned int[]){ 30, 60, 120, 240, 480, 900, 900, 0 });
}

static void without_a_probe_no_timer_is_left(void **state)
{
	(void)state;
	start(UPLINKS "|--share=lan0|--vpn=wg0 users=1001");
	rig_wait(MINUTE);
	assert_int_equal(timers_wait(), -1);
}

static void a_refused_repair_is_tried_again_less_and_less_often(void **state)
{
	static const unsigned int pauses_ms[] = { 500,	1000, 2000,
						  4000, 5000, 5000 };

	(void)state;
	start(UPLINKS);
	rig_wait(MINUTE);
	standin->keeps_failing = true;
	array_free(&standin->marks);
	standin_tell(
		&(struct event){ .kind = EVENT_TABLE, .index = FILTER_MARKS });
	rig_run();
	for (size_t i = 0; i < sizeof(pauses_ms) / sizeof(*pauses_ms); i++) {
		assert_int_equal(timers_wait(), pauses_ms[i]);
		rig_wait(pauses_ms[i]);
	}
	assert_int_equal(standin->marks.count, 0);
	standin->keeps_failing = false;
	rig_wait(5 * SECOND);
	assert_int_equal(standin->marks.count, 2);
	assert_int_equal(timers_wait(), -1);
}

static void use(uint64_t bytes)
{
	uint32_t slot;

	assert_int_equal(interface_claim(&rig_daemon->model, "rmnet0", &slot),
			 0);
	standin->maps.shared->interfaces[slot].total.way[RX].bytes += bytes;
	standin->maps.shared->interfaces[slot].total.way[RX].packets++;
	standin_tell(&(struct event){ .kind = EVENT_LIMIT, .index = slot });
	rig_run();
}

static bool is_closed(void)
{
	uint32_t slot;

	assert_int_equal(interface_claim(&rig_daemon->model, "rmnet0", &slot),
			 0);
	return interface_is_closed(&standin->maps, slot);
}

static void a_spent_plan_opens_at_midnight_of_its_day(void **state)
{
	/* This is noon on 27 February 2027, in UTC. */
	const time_t noon = 1803729600;

	(void)state;
	standin_boot_date = noon - (time_t)(standin_now / SECOND);
	standin_now -= standin_now % SECOND;
	start(rig_with_usage(UPLINKS "|--plan=rmnet0 1MB 31"));
	use(1000000);
	assert_true(is_closed());
	assert_string_equal(
		rig_ask("plan show"),
		"110 rmnet0 1000000 1000000 800000 31 2027-01-31 2027-02-27 spent\n200 success");
	rig_wait(DAY / 2 - SECOND);
	assert_true(is_closed());
	rig_wait(SECOND);
	assert_false(is_closed());
	rig_wait(MINUTE);
	use(900000);
	rig_wait(30 * DAY);
	assert_string_equal(
		rig_ask("plan show"),
		"110 rmnet0 900000 1000000 800000 31 2027-02-28 2027-03-30 warning\n200 success");
	rig_wait(DAY);
	assert_string_equal(
		rig_ask("plan show"),
		"110 rmnet0 0 1000000 800000 31 2027-03-31 2027-04-29 open\n200 success");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(the_hold_doubles_up_to_five_minutes_and_is_forgiven),
		RIG_TEST(a_link_that_flaps_loses_the_default_once),
		RIG_TEST(it_takes_two_failed_probes_to_fail_over),
		RIG_TEST(the_pause_after_a_failure_doubles_up_to_the_interval),
		RIG_TEST(a_healthy_metered_link_is_probed_less_and_less),
		RIG_TEST(without_a_probe_no_timer_is_left),
		RIG_TEST(a_refused_repair_is_tried_again_less_and_less_often),
		RIG_TEST(a_spent_plan_opens_at_midnight_of_its_day),
	};

	setenv("TZ", "UTC", 1);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
