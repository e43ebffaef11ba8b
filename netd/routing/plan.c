#include "netd/routing/plan.h"

#include <linux/fib_rules.h>
#include <string.h>

#include "netd/kernel/fwmark.h"
#include "netd/model/networks.h"

#define FIRST_INTERFACE_TABLE 1000
#define LOCAL_NETWORK_TABLE 97
#define LEGACY_NETWORK_TABLE 98
#define LEGACY_SYSTEM_TABLE 99

/* Those of Android 9 to 11, which vendor rules at 11999 and 25000 assume. */
enum priority {
	SYSTEM_OVERRIDES_VPN = 10000,
	ROOT_OVERRIDES_VPN = 10500,
	VPN_TO_LOCAL = 11000,
	SECURE_VPN = 12000,
	PROHIBIT_NON_VPN = 12500,
	EXPLICIT_NETWORK = 13000,
	OUTPUT_INTERFACE = 14000,
	LEGACY_SYSTEM = 15000,
	LEGACY_NETWORK = 16000,
	LOCAL_NETWORK = 17000,
	FORWARDING = 18000,
	IMPLICIT_NETWORK = 19000,
	BYPASSABLE_VPN = 20000,
	VPN_FALLTHROUGH = 21000,
	DEFAULT_NETWORK = 22000,
	UNREACHABLE = 32000
};

#define NET_ID_AND_EXPLICIT (MARK_NET_ID | MARK_EXPLICIT)
/* `iif lo` selects what this host sends, and not what it forwards. */
#define SENT_HERE .iif = "lo"
#define ADD(rules, ...) add_rule(rules, (struct planned_rule){ __VA_ARGS__ })

/* A rule that has a table needs no action. What is 0 or NULL selects nothing. */
struct planned_rule {
	enum priority priority;
	uint32_t action;
	uint32_t table;
	uint32_t mark, mask;
	const struct uid_range *uids;
	const char *iif, *oif;
};

static const struct uid_range root = { 0, 0 };

const struct fib_rule plan_exclusive_rule = { .priority = UNREACHABLE,
					      .action = FR_ACT_UNREACHABLE };

uint32_t plan_table(const struct link *link, enum route_table table)
{
	static const uint32_t shared[] = {
		[TABLE_LOCAL_NETWORK] = LOCAL_NETWORK_TABLE,
		[TABLE_LEGACY_NETWORK] = LEGACY_NETWORK_TABLE,
		[TABLE_LEGACY_SYSTEM] = LEGACY_SYSTEM_TABLE
	};

	return table == TABLE_OF_INTERFACE ? FIRST_INTERFACE_TABLE + link->index
					   : shared[table];
}

static void set_name(char *to, const char *name)
{
	if (name)
		memcpy(to, name, strlen(name) + 1);
}

static void add_rule(struct array *rules, struct planned_rule planned)
{
	struct fib_rule rule = { .priority = planned.priority,
				 .action = planned.action,
				 .table = planned.table,
				 .mark = planned.mark,
				 .mask = planned.mask };

	if (rule.table)
		rule.action = FR_ACT_TO_TBL;
	if (planned.uids) {
		rule.by_uid = true;
		rule.uids = *planned.uids;
	}
	set_name(rule.iif, planned.iif);
	set_name(rule.oif, planned.oif);
	array_add(rules, &rule);
}

static void plan_base(struct array *rules, bool exclusive)
{
	ADD(rules, SYSTEM_OVERRIDES_VPN, .table = LEGACY_SYSTEM_TABLE,
	    .mark = PERMISSION_SYSTEM,
	    .mask = PERMISSION_SYSTEM | MARK_EXPLICIT);
	ADD(rules, EXPLICIT_NETWORK, .table = LOCAL_NETWORK_TABLE, SENT_HERE,
	    .mark = NET_ID_LOCAL | MARK_EXPLICIT, .mask = NET_ID_AND_EXPLICIT);
	ADD(rules, LEGACY_SYSTEM, .table = LEGACY_SYSTEM_TABLE,
	    .mask = MARK_EXPLICIT);
	ADD(rules, LEGACY_NETWORK, .table = LEGACY_NETWORK_TABLE,
	    .mask = MARK_EXPLICIT);
	ADD(rules, LOCAL_NETWORK, .table = LOCAL_NETWORK_TABLE,
	    .mask = MARK_EXPLICIT);
	/* Even in a guest, a socket that chose a network never gets `main`. */
	if (exclusive)
		array_add(rules, &plan_exclusive_rule);
	else
		ADD(rules, UNREACHABLE, FR_ACT_UNREACHABLE, SENT_HERE,
		    .mark = MARK_EXPLICIT, .mask = MARK_EXPLICIT);
}

static void plan_bound_sockets(struct array *rules, const char *interface,
			       uint32_t table, uint32_t permission)
{
	ADD(rules, ROOT_OVERRIDES_VPN, .table = table, SENT_HERE, .uids = &root,
	    .oif = interface);
	ADD(rules, OUTPUT_INTERFACE, .table = table, SENT_HERE,
	    .mark = permission, .mask = permission, .oif = interface);
}

static void plan_default(struct array *rules, uint32_t table,
			 uint32_t permission)
{
	ADD(rules, DEFAULT_NETWORK, .table = table, SENT_HERE,
	    .mark = permission, .mask = MARK_NET_ID | permission);
	/* What a VPN has no route for, unless the socket chose the VPN. */
	for_each_fact(vpn, state_of_kind(FACT_NETWORK))
		if (network_is_vpn(vpn))
			ADD(rules, VPN_FALLTHROUGH, .table = table,
			    .mark = vpn->net_id | permission,
			    .mask = NET_ID_AND_EXPLICIT | permission);
}

static void plan_physical(struct array *rules, const struct fact *network,
			  const struct link *link)
{
	uint32_t table = plan_table(link, TABLE_OF_INTERFACE);
	uint32_t permission = network->permission;

	plan_bound_sockets(rules, link->name, table, permission);
	ADD(rules, EXPLICIT_NETWORK, .table = table, SENT_HERE,
	    .mark = network->net_id | MARK_EXPLICIT | permission,
	    .mask = NET_ID_AND_EXPLICIT | permission);
	/* A restricted network is only for those who ask for it. */
	if (permission == PERMISSION_NONE)
		ADD(rules, IMPLICIT_NETWORK, .table = table, SENT_HERE,
		    .mark = network->net_id, .mask = NET_ID_AND_EXPLICIT);
}

static void plan_vpn(struct array *rules, const struct fact *vpn,
		     const struct link *link)
{
	uint32_t table = plan_table(link, TABLE_OF_INTERFACE);
	uint32_t chosen = vpn->net_id | MARK_EXPLICIT;
	bool secure = vpn->type == NETWORK_SECURE_VPN;
	uint32_t priority = secure ? SECURE_VPN : BYPASSABLE_VPN;

	ADD(rules, VPN_TO_LOCAL, .table = LOCAL_NETWORK_TABLE,
	    .iif = link->name);
	ADD(rules, priority, .table = table,
	    .mark = vpn->net_id | PERMISSION_SYSTEM,
	    .mask = MARK_NET_ID | PERMISSION_SYSTEM);
	/* The kernel's own replies count as root's. */
	ADD(rules, EXPLICIT_NETWORK, .table = table, SENT_HERE, .mark = chosen,
	    .mask = NET_ID_AND_EXPLICIT, .uids = &root);
	for_each_fact(users, state_of_network(FACT_USERS, vpn->net_id)) {
		ADD(rules, priority, .table = table, SENT_HERE,
		    .mask = MARK_PROTECTED | (secure ? 0 : MARK_EXPLICIT),
		    .uids = &users->uids);
		if (users->uids.last != root.last)
			ADD(rules, EXPLICIT_NETWORK, .table = table, SENT_HERE,
			    .mark = chosen, .mask = NET_ID_AND_EXPLICIT,
			    .uids = &users->uids);
		ADD(rules, OUTPUT_INTERFACE, .table = table, SENT_HERE,
		    .uids = &users->uids, .oif = link->name);
	}
}

/* Whether it has interfaces, and all of them are down or gone. */
static bool has_lost_its_links(uint32_t net_id)
{
	struct facts members = state_of_network(FACT_INTERFACE, net_id);

	for_each_fact(member, members) {
		const struct link *link = link_by_name(member->interface);

		if (link && link->up)
			return false;
	}
	return facts_count(members) > 0;
}

/* Its routes went with the link, and its users would leave in the clear. */
static void plan_broken_vpns(struct array *rules)
{
	for_each_fact(users, state_of_kind(FACT_USERS)) {
		const struct fact *vpn = network_find(users->net_id);

		if (vpn && vpn->type == NETWORK_SECURE_VPN &&
		    has_lost_its_links(vpn->net_id))
			ADD(rules, PROHIBIT_NON_VPN, FR_ACT_PROHIBIT, SENT_HERE,
			    .mask = MARK_PROTECTED, .uids = &users->uids);
	}
}

static void plan_interfaces(struct array *rules)
{
	uint32_t default_id = network_default();

	for_each_fact(member, state_of_kind(FACT_INTERFACE)) {
		const struct fact *network = network_find(member->net_id);
		const struct link *link = link_by_name(member->interface);

		if (!network || !link)
			continue;
		if (network->type == NETWORK_LOCAL)
			plan_bound_sockets(rules, link->name,
					   LOCAL_NETWORK_TABLE,
					   PERMISSION_NONE);
		else if (network->type == NETWORK_PHYSICAL)
			plan_physical(rules, network, link);
		else
			plan_vpn(rules, network, link);
		if (network->net_id == default_id)
			plan_default(rules,
				     plan_table(link, TABLE_OF_INTERFACE),
				     network->permission);
	}
}

void plan_rules(struct array *rules, bool exclusive)
{
	plan_base(rules, exclusive);
	plan_interfaces(rules);
	plan_broken_vpns(rules);
	for_each_fact(forward, state_of_kind(FACT_FORWARD)) {
		const struct link *to = link_by_name(forward->name);

		if (to)
			ADD(rules, FORWARDING,
			    .table = plan_table(to, TABLE_OF_INTERFACE),
			    .iif = forward->interface);
	}
	array_sort(rules, fib_rule_compare);
}

bool plan_route(const struct fact *fact, struct fib_route *route)
{
	const struct link *link = link_by_name(fact->interface);

	if (!link)
		return false;
	*route = (struct fib_route){ fact->path, plan_table(link, fact->table),
				     0 };
	if (fact->path.hop == HOP_DIRECT || fact->path.hop == HOP_GATEWAY)
		route->ifindex = link->index;
	return true;
}

void plan_routes(struct array *routes)
{
	struct fib_route route;

	for_each_fact(fact, state_of_kind(FACT_ROUTE))
		if (plan_route(fact, &route))
			array_add(routes, &route);
	array_sort(routes, fib_route_compare);
}

/* By name, so a mark holds while its interface is away. */
void plan_marks(struct array *marks)
{
	for_each_fact(member, state_of_kind(FACT_INTERFACE)) {
		const struct fact *network = network_find(member->net_id);
		struct incoming_mark mark = { .mark = member->net_id |
						      MARK_EXPLICIT |
						      MARK_PROTECTED };

		if (!network)
			continue;
		mark.mark |= network->permission;
		set_name(mark.interface, member->interface);
		array_add(marks, &mark);
	}
}
