/* Which uplink becomes the default, and how long one that has failed is held back. */
#include "tests/support/unit.h"

#include <string.h>

#include "daemon/uplinks/choice.h"

static const char *const words[HEALTHS] = { "absent", "no-link",  "no-route",
					    "spent",  "checking", "no-internet",
					    "portal", "lossy",	  "valid" };

/* A health, then `?` if it is doubted or `!` if it is held. After a `/` comes IPv6, if that differs. */
static struct candidate candidate(uint32_t net_id, const char *word)
{
	struct candidate one = { net_id, net_id, .is_held = strchr(word, '!') };

	for (size_t i = 0; i < FAMILIES; i++) {
		size_t length = strcspn(word, "?!/");

		while (strncmp(words[one.health[i]], word, length) != 0)
			one.health[i]++;
		one.is_doubted[i] = word[length] == '?';
		if (strchr(word, '/'))
			word = strchr(word, '/') + 1;
	}
	return one;
}

static uint32_t choose(const char *first, const char *second,
		       uint32_t incumbent)
{
	struct candidate both[] = { candidate(100, first),
				    candidate(101, second) };

	return choose_default(both, 2, incumbent);
}

static void the_best_valid_one_wins(void **state)
{
	(void)state;
	assert_int_equal(choose("valid", "valid", 0), 100);
	assert_int_equal(choose("valid", "valid", 101), 100);
	assert_int_equal(choose("portal", "valid", 100), 101);
	assert_int_equal(choose("no-internet", "valid!", 100), 101);
	assert_int_equal(choose("checking", "valid", 101), 101);
}

static void with_none_valid_a_route_or_else_a_link_wins(void **state)
{
	(void)state;
	assert_int_equal(choose("no-internet", "portal", 101), 100);
	assert_int_equal(choose("no-route", "no-internet", 100), 101);
	assert_int_equal(choose("no-link", "no-route", 100), 101);
	assert_int_equal(choose("absent", "no-link", 101), 0);
}

static void one_that_is_held_does_not_replace_its_equal(void **state)
{
	(void)state;
	assert_int_equal(choose("valid!", "valid", 101), 101);
	assert_int_equal(choose("portal!", "portal", 101), 101);
	assert_int_equal(choose("valid!", "no-link", 101), 100);
	assert_int_equal(choose("valid!", "valid", 100), 100);
}

static void one_failed_probe_decides_little(void **state)
{
	(void)state;
	assert_int_equal(choose("valid?", "valid", 100), 100);
	assert_int_equal(choose("no-internet", "valid?", 100), 100);
	assert_int_equal(choose("no-link", "valid?", 100), 101);
	assert_int_equal(choose("checking", "valid", 100), 100);
	assert_int_equal(choose("checking?", "valid", 100), 101);
}

static void ipv4_counts_first_and_then_loss(void **state)
{
	(void)state;
	assert_int_equal(choose("no-route/valid", "valid", 100), 101);
	assert_int_equal(choose("no-route/checking", "valid", 100), 101);
	assert_int_equal(choose("no-internet/valid", "lossy", 100), 101);
	assert_int_equal(choose("no-internet/valid", "portal", 101), 100);
	assert_int_equal(choose("no-internet/valid", "valid?/valid", 100), 100);
	assert_int_equal(choose("valid/no-internet", "valid", 101), 100);
	assert_int_equal(choose("valid/lossy", "valid", 101), 100);
	assert_int_equal(choose("lossy", "valid!", 100), 101);
	assert_int_equal(choose("lossy", "lossy", 101), 100);
	assert_int_equal(choose("no-route/lossy", "no-route/valid", 100), 101);
}

static void a_spent_one_gives_way_to_any_that_may_work(void **state)
{
	(void)state;
	assert_int_equal(choose("spent", "no-internet", 100), 101);
	assert_int_equal(choose("no-route", "spent", 100), 101);
}

static unsigned int flap(struct damping *damping, bool is_default, uint64_t now)
{
	damping_note(damping, TIER_NONE, is_default, now);
	damping_note(damping, TIER_IPV4, false, now + 1);
	assert_int_equal(damping->since, now + 1);
	return damping->hold_ms;
}

static void the_hold_doubles_each_time_that_the_default_fails(void **state)
{
	struct damping damping = { .tier = TIER_IPV4 };

	(void)state;
	assert_int_equal(flap(&damping, true, 10), FIRST_HOLD_MS);
	assert_int_equal(flap(&damping, false, 20), FIRST_HOLD_MS);
	assert_int_equal(flap(&damping, true, 30), 2 * FIRST_HOLD_MS);
	for (int i = 0; i < 40; i++)
		flap(&damping, true, 40 + 2 * i);
	assert_int_equal(damping.hold_ms, LONGEST_HOLD_MS);
	assert_int_equal(flap(&damping, true, 200 + FORGIVEN_AFTER_MS),
			 FIRST_HOLD_MS);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_best_valid_one_wins),
		cmocka_unit_test(with_none_valid_a_route_or_else_a_link_wins),
		cmocka_unit_test(one_that_is_held_does_not_replace_its_equal),
		cmocka_unit_test(one_failed_probe_decides_little),
		cmocka_unit_test(ipv4_counts_first_and_then_loss),
		cmocka_unit_test(a_spent_one_gives_way_to_any_that_may_work),
		cmocka_unit_test(
			the_hold_doubles_each_time_that_the_default_fails),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
