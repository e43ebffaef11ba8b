/* What a secure VPN closes, beside a model that asks each interface's table. */
#include "tests/support/unit.h"

#include <string.h>

#include "daemon/routing/closure.h"

#define VPN 200
#define ROUNDS 3000
/* Prefixes are at most this long, so that every address can be tried. */
#define BITS 5

static const char *const interfaces[] = { "tun0", "tun1" };

static struct model model;

static uint32_t draw(uint32_t limit)
{
	static uint64_t seed = 1;

	seed = seed * 6364136223846793005ULL + 1442695040888963407ULL;
	return (uint32_t)(seed >> 33) % limit;
}

static void add_random_route(int family)
{
	struct fact route = { .kind = FACT_ROUTE, .net_id = VPN };
	uint32_t length = draw(BITS + 1);

	fact_set_interface(route.interface, interfaces[draw(2)]);
	route.path.family = (uint8_t)family;
	route.path.hop = draw(2) ? HOP_THROW : (uint8_t)draw(HOP_THROW);
	route.path.prefix_length = (uint8_t)length;
	route.path.destination[0] = (uint8_t)(draw(256) & 0xff00U >> length);
	fact_add(&model, &route);
}

static void given_random_vpn(int family)
{
	model_free(&model);
	model_init(&model, NULL);
	for (size_t i = 0; i < 2; i++) {
		struct fact member = { .kind = FACT_INTERFACE, .net_id = VPN };

		fact_set_interface(member.interface, interfaces[i]);
		fact_add(&model, &member);
	}
	for (uint32_t count = draw(10); count > 0; count--)
		add_random_route(family);
}

/* The longest prefix wins, and of two that are as long, the one that is no throw. */
static bool table_takes(const char *interface, uint8_t first_byte)
{
	int best = -1;

	for_each_fact(route, &model, FACT_ROUTE) {
		const struct path *path = &route->path;
		int score = 2 * path->prefix_length + (path->hop != HOP_THROW);

		if (!strcmp(route->interface, interface) && score > best &&
		    !((first_byte ^ path->destination[0]) >>
		      (8 - path->prefix_length)))
			best = score;
	}
	return best >= 0 && best % 2;
}

/* It also checks that starts and ends alternate, in ascending order. */
static bool set_has(const struct array *keys, const uint8_t *value)
{
	const struct term *all = keys->items;
	bool inside = false;

	for (size_t i = 0; i < keys->count; i++) {
		assert_int_equal(all[i].is_end, i % 2);
		assert_true(!i ||
			    memcmp(all[i - 1].bytes, all[i].bytes, 16) < 0);
		if (memcmp(all[i].bytes, value, 16) <= 0)
			inside = !all[i].is_end;
	}
	return inside;
}

/* Without a route that leads anywhere or is a default, only what a route names can be open. */
static bool is_closed_by_default(uint8_t first_byte)
{
	for_each_fact(route, &model, FACT_ROUTE)
		if (route->path.hop <= HOP_GATEWAY ||
		    !((first_byte ^ route->path.destination[0]) >>
		      (8 - route->path.prefix_length)))
			return false;
	return true;
}

static void compare_with_model(int family)
{
	struct array prefixes = ARRAY_OF(struct path);
	struct array keys;

	closure_of(&model, VPN, &prefixes);
	keys = closure_ranges(&prefixes, family);
	for (unsigned int byte = 0; byte < 256; byte++) {
		uint8_t address[16] = { (uint8_t)byte };

		assert_int_equal(set_has(&keys, address),
				 is_closed_by_default(address[0]) ||
					 table_takes("tun0", address[0]) ||
					 table_takes("tun1", address[0]));
	}
	array_free(&keys);
	array_free(&prefixes);
}

static void it_closes_what_any_interface_would_take(void **state)
{
	(void)state;
	for (int round = 0; round < ROUNDS; round++) {
		int family = round % 2 ? AF_INET6 : AF_INET;

		given_random_vpn(family);
		compare_with_model(family);
	}
}

static void overlapping_uid_ranges_become_one_set(void **state)
{
	(void)state;
	for (int round = 0; round < ROUNDS; round++) {
		struct array ranges = ARRAY_OF(struct uid_range);
		struct array keys;
		bool listed[64] = { false };

		for (uint32_t count = draw(6); count > 0; count--) {
			uint32_t first = draw(40), last = first + draw(12);

			array_add(&ranges, &(struct uid_range){ first, last });
			memset(listed + first, true, last - first + 1);
		}
		keys = set_of_uids(&ranges);
		for (size_t uid = 0; uid < sizeof(listed); uid++) {
			uint8_t value[16] = { [3] = (uint8_t)uid };

			assert_int_equal(set_has(&keys, value), listed[uid]);
		}
		array_free(&keys);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_closes_what_any_interface_would_take),
		cmocka_unit_test(overlapping_uid_ranges_become_one_set),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
