/* The rules, routes and marks that follow from the facts and the links. */
#include "tests/support/unit.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

#include <linux/fib_rules.h>

#include "base/net_id.h"
#include "daemon/core/daemon.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/model/networks.h"

#define LIST(...) ((const char *const[]){ __VA_ARGS__, NULL })

/* Their tables are 1002, 1003 and 1004. */
static const struct link links[] = {
	{ .name = "rmnet0", .index = 3, .up = true },
	{ .name = "tun0", .index = 4, .up = true },
	{ .name = "wlan0", .index = 2, .up = true }
};

static struct config config;
static struct model model;
static struct plan plan;

/* Replaces the facts, which are written as in the journal. */
static void given(const char *const *lines)
{
	model_free(&model);
	model_init(&model, &config);
	model.host.has_marking = true;
	for (size_t i = 0; i < sizeof(links) / sizeof(*links); i++)
		array_add(&model.host.links, &links[i]);
	for (; *lines; lines++) {
		char line[FACT_MAX_TEXT];
		struct fact fact;

		snprintf(line, sizeof(line), "%s", *lines);
		assert_true(fact_parse(line, &fact));
		fact_add(&model, &fact);
	}
}

static const struct array *planned(enum part part)
{
	plan_free(&plan);
	plan_init(&plan);
	for (uint32_t net_id = NET_ID_UNSET; net_id <= 202; net_id++)
		daemon_plan(&model, net_id, &plan);
	assert_true(plan_finish(&plan));
	return &plan.parts[part];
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
	else if (rule->action == FR_ACT_GOTO)
		fprintf(to, " goto %u\n", rule->target);
	else if (rule->action == FR_ACT_UNREACHABLE)
		fputs(" unreachable\n", to);
}

/* The rules from the priority `first` to `last`, a line each. */
static const char *rules_between(uint32_t first, uint32_t last, bool exclusive)
{
	static char text[4096];
	FILE *to = fmemopen(memset(text, 0, sizeof(text)), sizeof(text), "w");
	const struct array *rules;

	config.exclusive = exclusive;
	rules = planned(PART_RULES);
	for_each_item(const struct fib_rule, rule, rules)
		if (first <= rule->priority && rule->priority <= last)
			print_rule(rule, to);
	fclose(to);
	return text;
}

/* A guest has those from 19000 on at other priorities. */
static void rules_at(uint32_t priority, const char *wanted)
{
	assert_string_equal(
		rules_between(priority, priority, priority >= 19000), wanted);
}

static void without_networks_only_the_shared_tables_are_used(void **state)
{
	(void)state;
	given(LIST("network 100 physical NONE", "default 100"));
	assert_string_equal(rules_between(0, 31999, true),
			    "10000 mark 0xc0000/0xd0000 table 99\n"
			    "13000 mark 0x10063/0x1ffff iif lo table 97\n"
			    "15000 mark 0/0x10000 table 99\n"
			    "16000 mark 0/0x10000 table 98\n"
			    "17000 mark 0/0x10000 table 97\n");
	assert_string_equal(rules_between(32000, UINT32_MAX, true),
			    "32000 unreachable\n");
}

static void a_guest_has_rules_only_for_the_tables_that_it_fills(void **state)
{
	(void)state;
	given(LIST("network 100 physical NONE", "default 100"));
	assert_string_equal(rules_between(0, UINT32_MAX, false),
			    "32000 mark 0x10000/0x10000 iif lo unreachable\n");
	given(LIST("route 100 gone0 legacy_network 10.0.0.0/8 direct"));
	assert_string_equal(rules_between(0, 31999, false),
			    "16000 mark 0/0x10000 table 98\n");
}

static void a_physical_network_is_reached_in_five_ways(void **state)
{
	(void)state;
	given(LIST("network 100 physical NONE", "interface 100 wlan0",
		   "default 100"));
	rules_at(10500, "10500 iif lo oif wlan0 uids 0-0 table 1002\n");
	rules_at(13000, "13000 mark 0x10064/0x1ffff iif lo table 1002\n");
	rules_at(14000, "14000 iif lo oif wlan0 table 1002\n");
	rules_at(17500, "17500 mark 0x30064/0x3ffff table 1002\n");
	rules_at(19000, "19000 mark 0x64/0x1ffff iif lo table 1002\n");
	rules_at(22000, "22000 mark 0/0xffff iif lo table 1002\n");
}

static void a_guest_has_its_default_after_the_rules_of_its_host(void **state)
{
	(void)state;
	given(LIST("network 100 physical NONE", "interface 100 wlan0",
		   "default 100", "interface 99 lan0", "share lan0 option"));
	assert_string_equal(rules_between(18000, UINT32_MAX, false),
			    "32000 mark 0x10000/0x10000 iif lo unreachable\n"
			    "32765 goto 32770\n"
			    "32770 iif lan0 table 254\n"
			    "32770 mark 0/0x10000 iif lo table 254\n"
			    "32780 iif lan0 table 1002\n"
			    "32810 iif lan0 unreachable\n"
			    "32820 mark 0x64/0x1ffff iif lo table 1002\n"
			    "32940 mark 0/0xffff iif lo table 1002\n"
			    "32990 table 254\n"
			    "32991 table 253\n");
}

static void rules_that_compete_are_ranked(void **state)
{
	(void)state;
	given(LIST("network 100 physical NONE", "interface 100 wlan0",
		   "interface 100 rmnet0", "default 100", "forward lan0 wlan0",
		   "forward lan0 rmnet0", "forward usb0 wlan0"));
	assert_string_equal(rules_between(22000, 22499, true),
			    "22000 mark 0/0xffff iif lo table 1003\n"
			    "22001 mark 0/0xffff iif lo table 1002\n");
	assert_string_equal(rules_between(18000, 18499, false),
			    "18000 iif usb0 table 1002\n"
			    "18000 iif lan0 table 1003\n"
			    "18001 iif lan0 table 1002\n");
}

static void a_restricted_network_takes_its_permission(void **state)
{
	(void)state;
	given(LIST("network 101 physical NETWORK", "interface 101 rmnet0",
		   "default 101"));
	rules_at(13000, "13000 mark 0x50065/0x5ffff iif lo table 1003\n");
	rules_at(17500, "17500 mark 0x70065/0x7ffff table 1003\n");
	rules_at(14000,
		 "14000 mark 0x40000/0x40000 iif lo oif rmnet0 table 1003\n");
	rules_at(19000, "");
	rules_at(22000, "22000 mark 0x40000/0x4ffff iif lo table 1003\n");
}

static void only_a_bypassable_vpn_yields_to_a_chosen_network(void **state)
{
	(void)state;
	given(LIST("network 200 secure-vpn NONE", "interface 200 tun0",
		   "users 200 10-20", "interface 99 lan0"));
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

static void a_secure_vpn_is_closed_whatever_its_links_do(void **state)
{
	static const char closed[] =
		"12500 mark 0/0x20000 iif lo uids 10-20 table 1200000200\n";

	(void)state;
	given(LIST("network 200 secure-vpn NONE", "interface 200 tun0",
		   "users 200 10-20"));
	rules_at(12500, closed);
	given(LIST("network 200 secure-vpn NONE", "interface 200 gone0",
		   "users 200 10-20"));
	rules_at(12500, closed);
	given(LIST("network 200 secure-vpn NONE", "users 200 10-20"));
	rules_at(12500, closed);
	given(LIST("network 200 bypassable-vpn NONE", "users 200 10-20"));
	rules_at(12500, "");
}

static void forwarding_needs_only_the_outgoing_link(void **state)
{
	(void)state;
	given(LIST("forward gone0 rmnet0", "forward wlan0 gone0"));
	rules_at(18000, "18000 iif gone0 table 1003\n");
	rules_at(18600, "18600 iif gone0 unreachable\n"
			"18600 iif wlan0 unreachable\n");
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
	const struct array *routes;

	(void)state;
	given(LIST("network 100 physical NONE", "network 101 physical NONE",
		   "route 100 wlan0 interface 0.0.0.0/0 10.1.0.1",
		   "route 100 wlan0 interface 10.1.0.0/24 direct",
		   "route 100 wlan0 legacy_system 10.9.0.0/16 unreachable",
		   "route 99 rmnet0 local_network fd00::/64 direct",
		   "route 101 gone0 interface 10.3.0.0/24 direct"));
	routes = planned(PART_ROUTES);
	assert_int_equal(routes->count, 4);
	route_is(routes, 0, "10.1.0.0", 1002, 2);
	route_is(routes, 1, "fd00::", 97, 3);
	route_is(routes, 2, "0.0.0.0", 1002, 2);
	route_is(routes, 3, "10.9.0.0", 99, 0);
}

static void a_mark_holds_while_its_interface_is_away(void **state)
{
	const struct incoming_mark *mark;

	(void)state;
	given(LIST("network 101 physical SYSTEM", "interface 101 gone0"));
	assert_int_equal(planned(PART_MARKS)->count, 1);
	mark = planned(PART_MARKS)->items;
	assert_string_equal(mark->interface, "gone0");
	assert_int_equal(mark->mark, 0xf0065);
	rules_at(14000, "");
}

static struct user_marks planned_marks(const struct array *entries,
				       uint32_t uid)
{
	struct user_marks found = { 0, MARK_EXPLICIT };
	size_t hits = 0;

	for (size_t i = 0; i < entries->count; i++) {
		const struct user_entry *entry = array_at(entries, i);
		uint64_t differing = uid ^ ntohl(entry->prefix.uid);

		if (differing >> (32 - entry->prefix.length))
			continue;
		found = entry->marks;
		hits++;
	}
	assert_true(hits <= 1);
	return found;
}

static void the_kernel_marks_each_uid_as_the_daemon_would(void **state)
{
	const struct array *entries;

	(void)state;
	given(LIST("network 200 secure-vpn NONE", "users 200 50-70",
		   "network 201 bypassable-vpn NONE", "users 201 3-99",
		   "network 202 bypassable-vpn NONE", "users 202 90-4294967294",
		   "user-permission 1 SYSTEM", "user-permission 80 NETWORK",
		   "protect 81", "protect 4294967294"));
	entries = planned(PART_USER_MARKS);
	/* The uids at both ends of the range. */
	for (uint32_t uid = UID_MAX - 200; uid != 200; uid++) {
		struct user_marks marks = planned_marks(entries, uid);

		assert_int_equal(marks.pinning_vpn,
				 user_pinning_vpn(&model, uid));
		assert_int_equal(marks.selection_bits,
				 user_selection_bits(&model, uid));
	}
	assert_int_equal(planned_marks(entries, 60).pinning_vpn, 0);
	assert_int_equal(planned_marks(entries, 95).pinning_vpn, 201);
	assert_int_equal(planned_marks(entries, 1U << 31).pinning_vpn, 202);
	assert_int_equal(planned_marks(entries, 81).selection_bits, 0x30000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			without_networks_only_the_shared_tables_are_used),
		cmocka_unit_test(
			a_guest_has_rules_only_for_the_tables_that_it_fills),
		cmocka_unit_test(a_physical_network_is_reached_in_five_ways),
		cmocka_unit_test(
			a_guest_has_its_default_after_the_rules_of_its_host),
		cmocka_unit_test(rules_that_compete_are_ranked),
		cmocka_unit_test(a_restricted_network_takes_its_permission),
		cmocka_unit_test(
			only_a_bypassable_vpn_yields_to_a_chosen_network),
		cmocka_unit_test(a_secure_vpn_is_closed_whatever_its_links_do),
		cmocka_unit_test(forwarding_needs_only_the_outgoing_link),
		cmocka_unit_test(a_gateway_comes_after_the_route_to_it),
		cmocka_unit_test(a_mark_holds_while_its_interface_is_away),
		cmocka_unit_test(the_kernel_marks_each_uid_as_the_daemon_would),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
