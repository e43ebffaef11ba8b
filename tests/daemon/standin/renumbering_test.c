/* A translator follows routers that change a prefix and never withdraw the old one. */
#include "tests/support/unit.h"

#include "tests/daemon/standin/rig.h"
#include "tests/daemon/standin/standin.h"

#define SECOND 1000ULL
#define INQUIRY (12 * SECOND)
#define OPTIONS "--uplink=rmnet0"
/* A prefix is 2001:db8:N::, and this is where it has N. */
#define NUMBER_AT 5

static struct advertised_prefix numbered(uint8_t number, uint8_t length)
{
	return (struct advertised_prefix){
		{ length, { 0x20, 1, 0xd, 0xb8, [NUMBER_AT] = number } }, 3600
	};
}

/* One advertisement, with the address that the kernel makes of it. 0 leaves a prefix out. */
static void advertise(uint8_t subnet, uint8_t nat64)
{
	struct event event = {
		.kind = EVENT_ADVERTISEMENT,
		.index = standin_link("rmnet0")->link.index,
		.advertisement = { .prefix_count = nat64 != 0,
				   .subnet_count = subnet != 0,
				   .prefixes = { numbered(nat64, 96) },
				   .subnets = { numbered(subnet, 64) } },
	};

	rig_wait(1);
	if (subnet)
		standin_set_address("rmnet0", AF_INET6, subnet, true);
	standin_tell(&event);
	rig_run();
}

static void uses(uint8_t subnet, uint8_t nat64)
{
	const struct standin_link *link = standin_link("v4-rmnet0");

	assert_non_null(link);
	assert_int_equal(link->program.ipv6[NUMBER_AT], subnet);
	assert_int_equal(link->program.prefix.destination[NUMBER_AT], nat64);
}

static void start(void)
{
	rig_plug("rmnet0", 2);
	standin_set_address("rmnet0", AF_INET, 2, false);
	assert_true(rig_start(OPTIONS));
	advertise(2, 64);
	uses(2, 64);
	standin_link("rmnet0")->solicitations = 0;
}

static void it_moves_after_three_solicitations(void **state)
{
	(void)state;
	start();
	advertise(3, 64);
	rig_wait(INQUIRY - 1);
	uses(2, 64);
	rig_wait(1);
	uses(3, 64);
	rig_wait(600 * SECOND);
	assert_int_equal(standin_link("rmnet0")->solicitations, 3);
}

static void it_follows_each_change_of_either_prefix(void **state)
{
	static const uint8_t steps[][2] = {
		{ 2, 65 }, { 3, 66 }, { 2, 64 }, { 4, 64 }
	};

	(void)state;
	start();
	for (size_t i = 0; i < sizeof(steps) / sizeof(*steps); i++) {
		advertise(steps[i][0], steps[i][1]);
		rig_wait(INQUIRY);
		uses(steps[i][0], steps[i][1]);
	}
}

static void it_follows_more_prefixes_than_it_remembers(void **state)
{
	(void)state;
	start();
	for (int n = 3; n < 3 + 2 * ADVERTISEMENT_MAX_PREFIXES; n++) {
		advertise(n, 64 + n);
		rig_wait(INQUIRY);
		uses(n, 64 + n);
	}
}

/* Both answer a solicitation, and the second router has the last word. */
static void it_stays_while_two_routers_advertise(void **state)
{
	(void)state;
	start();
	for (unsigned int round = 1; round <= 5; round++) {
		advertise(3, 65);
		rig_wait(5 * SECOND);
		advertise(2, 64);
		advertise(3, 65);
		rig_wait(600 * SECOND);
		uses(2, 64);
		/* Each kind of prefix has asked twice. */
		assert_int_equal(standin_link("rmnet0")->solicitations,
				 4 * round);
	}
	advertise(3, 65);
	rig_wait(INQUIRY);
	uses(3, 65);
}

static void an_advertisement_without_prefixes_says_nothing(void **state)
{
	(void)state;
	start();
	advertise(0, 0);
	advertise(2, 0);
	advertise(0, 64);
	rig_wait(INQUIRY);
	uses(2, 64);
	assert_int_equal(standin_link("rmnet0")->solicitations, 0);
}

static void a_restart_neither_moves_it_nor_hides_a_change(void **state)
{
	(void)state;
	start();
	rig_stop();
	assert_true(rig_start(OPTIONS));
	advertise(3, 64);
	advertise(2, 64);
	rig_wait(INQUIRY);
	uses(2, 64);
	rig_stop();
	assert_true(rig_start(OPTIONS));
	advertise(3, 64);
	rig_wait(INQUIRY);
	uses(3, 64);
}

static void a_new_translator_takes_the_latest_prefixes(void **state)
{
	(void)state;
	rig_plug("rmnet0", 2);
	assert_true(rig_start(OPTIONS));
	advertise(2, 64);
	advertise(4, 66);
	advertise(3, 65);
	standin_set_address("rmnet0", AF_INET6, 5, true);
	standin_set_address("rmnet0", AF_INET, 2, false);
	rig_run();
	uses(3, 65);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(it_moves_after_three_solicitations),
		RIG_TEST(it_follows_each_change_of_either_prefix),
		RIG_TEST(it_follows_more_prefixes_than_it_remembers),
		RIG_TEST(it_stays_while_two_routers_advertise),
		RIG_TEST(an_advertisement_without_prefixes_says_nothing),
		RIG_TEST(a_restart_neither_moves_it_nor_hides_a_change),
		RIG_TEST(a_new_translator_takes_the_latest_prefixes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
