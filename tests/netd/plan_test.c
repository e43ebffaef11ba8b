/* The rules, routes and marks that follow from the facts and the links. */
#include "tests/support/unit.h"

#include <arpa/inet.h>
#include <linux/fib_rules.h>
#include <stdio.h>
#include <string.h>

#include "netd/model/state.h"
#include "netd/routing/plan.h"
#include "netd/server/trust.h"

#define LIST(...) ((const char *const[]){ __VA_ARGS__, NULL })

/* These stand in for the kernel. Their tables are 1002, 1003 and 1004. */
static struct link links[] = { { "wlan0", 2, true, true },
			       { "rmnet0", 3, true, true },
			       { "tun0", 4, true, true } };

const struct link *link_by_name(const char *name)
{
	for (size_t i = 0; i < sizeof(links) / sizeof(*links); i++)
		if (!strcmp(links[i].name, name))
			return &links[i];
	return NULL;
}

bool trust_is_platform(uid_t uid)
{
	return uid == 0;
}

/* Replaces the state. Facts are written as in the journal. */
static void given(const char *const *lines)
{
	state_undo();
	for (; *lines; lines++) {
		char line[FACT_MAX_TEXT];
		struct fact fact;

		snprintf(line, sizeof(line), "%s", *lines);
		assert_true(fact_parse(line, &fact));
		state_add(&fact);
	}
}

static void print_rule(const struct fib_rule *rule, FILE *to)
{
	fprintf(to, "%u", rule->priority);
	if (rule->mask)
		fprintf(to, " mark %#x/%#x", rule->mark, rule->mask);
	if (*rule->iif)
		fprintf(to, " iif %s", rule->iif);
	if (*rule->oif)
		fprintf(to, " oif %s", rule->oif);
	if (rule->by_uid)
		fprintf(to, " uids %u-%u", rule->uids.first, rule->uids.last);
	if (rule->action == FR_ACT_TO_TBL)
		fprintf(to, " table %u\n", rule->table);
	else if (rule->action == FR_ACT_PROHIBIT)
		fputs(" prohibit\n", to);
	else if (rule->action == FR_ACT_UNREACHABLE)
		fputs(" unreachable\n", to);
}

/* The rules from the priority `first` to `last`, a line each. */
static const char *rules_between(uint32_t first, uint32_t last, bool exclusive)
{
	static char text[4096];
	struct array rules = ARRAY_OF(struct fib_rule);
	FILE *to = fmemopen(memset(text, 0, sizeof(text)), sizeof(text), "w");

	plan_rules(&rules, exclusive);
	for (size_t i = 0; i < rules.count; i++) {
		const struct fib_rule *rule = array_at(&rules, i);

		if (first <= rule->priority && rule->priority <= last)
			print_rule(rule, to);
	}
	fclose(to);
	array_free(&rules);
	return text;
}

static void rules_at(uint32_t priority, const char *wanted)
{
	assert_string_equal(rules_between(priority, priority, false), wanted);
}

static void without_networks_only_the_shared_tables_are_used(void **state)
{
	(void)state;
	given(LIST("network 100 physical NONE", "default 100"));
	assert_string_equal(rules_between(0, 31999, false),
			    "10000 mark 0xc0000/0xd0000 table 99\n"
			    "13000 mark 0x10063/0x1ffff iif lo table 97\n"
			    "15000 mark 0/0x10000 table 99\n"
			    "16000 mark 0/0x10000 table 98\n"
			    "17000 mark 0/0x10000 table 97\n");
	rules_at(32000, "32000 mark 0x10000/0x10000 iif lo unreachable\n");
	assert_string_equal(rules_between(32000, UINT32_MAX, true),
			    "32000 unreachable\n");
}

static void a_physical_network_is_reached_in_four_ways(void **state)
{
	(void)state;
	given(LIST("network 100 physical NONE", "interface 100 wlan0",
		   "default 100"));
	rules_at(10500, "10500 iif lo oif wlan0 uids 0-0 table 1002\n");
	rules_at(13000, "13000 mark 0x10063/0x1ffff iif lo table 97\n"
			"13000 mark 0x10064/0x1ffff iif lo table 1002\n");
	rules_at(14000, "14000 iif lo oif wlan0 table 1002\n");
	rules_at(19000, "19000 mark 0x64/0x1ffff iif lo table 1002\n");
	rules_at(22000, "22000 mark 0/0xffff iif lo table 1002\n");
}

static void a_restricted_network_takes_its_permission(void **state)
{
	(void)state;
	given(LIST("network 101 physical NETWORK", "interface 101 rmnet0",
		   "default 101"));
	rules_at(13000, "13000 mark 0x10063/0x1ffff iif lo table 97\n"
			"13000 mark 0x50065/0x5ffff iif lo table 1003\n");
	rules_at(14000,
		 "14000 mark 0x40000/0x40000 iif lo oif rmnet0 table 1003\n");
	rules_at(19000, "");
	rules_at(22000, "22000 mark 0x40000/0x4ffff iif lo table 1003\n");
}

static void only_a_bypassable_vpn_yields_to_a_chosen_network(void **state)
{
	(void)state;
	given(LIST("network 200 secure-vpn NONE", "interface 200 tun0",
		   "users 200 10-20"));
	rules_at(11000, "11000 iif tun0 table 97\n");
	rules_at(12000, "12000 mark 0/0x20000 iif lo uids 10-20 table 1004\n"
			"12000 mark 0xc00c8/0xcffff table 1004\n");
	rules_at(20000, "");

	given(LIST("network 200 bypassable-vpn NONE", "interface 200 tun0",
		   "users 200 10-20", "network 100 physical NONE",
		   "interface 100 wlan0", "default 100"));
	rules_at(12000, "");
	rules_at(20000, "20000 mark 0/0x30000 iif lo uids 10-20 table 1004\n"
			"20000 mark 0xc00c8/0xcffff table 1004\n");
	rules_at(21000, "21000 mark 0xc8/0x1ffff table 1002\n");
}

static void a_secure_vpn_without_its_link_stops_its_users(void **state)
{
	static const char prohibit[] =
		"12500 mark 0/0x20000 iif lo uids 10-20 prohibit\n";

	(void)state;
	given(LIST("network 200 secure-vpn NONE", "interface 200 tun0",
		   "users 200 10-20"));
	rules_at(12500, "");
	links[2].up = false;
	rules_at(12500, prohibit);
	links[2].up = true;

	given(LIST("network 200 secure-vpn NONE", "interface 200 gone0",
		   "users 200 10-20"));
	rules_at(12500, prohibit);
}

static void forwarding_needs_only_the_outgoing_link(void **state)
{
	(void)state;
	given(LIST("forward gone0 rmnet0", "forward wlan0 gone0"));
	rules_at(18000, "18000 iif gone0 table 1003\n");
}

static void route_is(const struct array *routes, size_t index,
		     const char *destination, uint32_t table, uint32_t ifindex)
{
	const struct fib_route *route = array_at(routes, index);
	char address[INET6_ADDRSTRLEN];

	inet_ntop(route->path.family, route->path.destination, address,
		  sizeof(address));
	assert_string_equal(address, destination);
	assert_int_equal(route->table, table);
	assert_int_equal(route->ifindex, ifindex);
}

static void a_gateway_comes_after_the_route_to_it(void **state)
{
	struct array routes = ARRAY_OF(struct fib_route);

	(void)state;
	given(LIST("route 100 wlan0 interface 0.0.0.0/0 10.1.0.1",
		   "route 100 wlan0 interface 10.1.0.0/24 direct",
		   "route 100 wlan0 legacy_system 10.9.0.0/16 unreachable",
		   "route 99 rmnet0 local_network fd00::/64 direct",
		   "route 101 gone0 interface 10.3.0.0/24 direct"));
	plan_routes(&routes);
	assert_int_equal(routes.count, 4);
	route_is(&routes, 0, "10.1.0.0", 1002, 2);
	route_is(&routes, 1, "fd00::", 97, 3);
	route_is(&routes, 2, "0.0.0.0", 1002, 2);
	route_is(&routes, 3, "10.9.0.0", 99, 0);
	array_free(&routes);
}

static void a_mark_holds_while_its_interface_is_away(void **state)
{
	struct array marks = ARRAY_OF(struct incoming_mark);
	const struct incoming_mark *mark;

	(void)state;
	given(LIST("network 101 physical SYSTEM", "interface 101 gone0"));
	plan_marks(&marks);
	assert_int_equal(marks.count, 1);
	mark = marks.items;
	assert_string_equal(mark->interface, "gone0");
	assert_int_equal(mark->mark, 0xf0065);
	rules_at(14000, "");
	array_free(&marks);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			without_networks_only_the_shared_tables_are_used),
		cmocka_unit_test(a_physical_network_is_reached_in_four_ways),
		cmocka_unit_test(a_restricted_network_takes_its_permission),
		cmocka_unit_test(
			only_a_bypassable_vpn_yields_to_a_chosen_network),
		cmocka_unit_test(a_secure_vpn_without_its_link_stops_its_users),
		cmocka_unit_test(forwarding_needs_only_the_outgoing_link),
		cmocka_unit_test(a_gateway_comes_after_the_route_to_it),
		cmocka_unit_test(a_mark_holds_while_its_interface_is_away),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
