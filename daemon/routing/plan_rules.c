/* The plan's routing rules. */
#include <netinet/in.h>

#include <linux/fib_rules.h>
#include <linux/rtnetlink.h>

#include "base/net_id.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/model/reach.h"
#include "daemon/routing/routing.h"
#include "daemon/routing/rule.h"

#define BY_HOST_LINKS                                  \
	.table = RT_TABLE_MAIN, .skips_default = true, \
	.skipped_group = NETWORK_LINK_GROUP

/* An interface that is there, and its place among those of its network. */
struct member {
	const struct fact *network;
	const char *name;
	unsigned int ifindex;
	uint32_t table;
	size_t rank;
};

typedef void member_fn(const struct model *model, struct array *rules,
		       const struct member *member);

static const struct uid_range root = { 0, 0 };

static void plan_members(const struct model *model, struct array *rules,
			 const struct fact *network, size_t first_rank,
			 member_fn *plan)
{
	struct member member = { .network = network };
	enum route_table table = TABLE_OF_INTERFACE;
	size_t rank = first_rank;

	if (network->type == NETWORK_LOCAL)
		table = TABLE_LOCAL_NETWORK;
	for_each_fact_of(fact, model, FACT_INTERFACE, network->net_id) {
		const struct link *link = link_by_name(model, fact->interface);

		member.rank = rank++;
		/* It takes only the IPv4 that the others have no route for. */
		if (translator_named(model, fact->interface))
			member.rank += facts_count_of(model, FACT_INTERFACE,
						      network->net_id);
		if (link) {
			member.name = link->name;
			member.ifindex = link->index;
			member.table = table_number(model, link, table);
			plan(model, rules, &member);
		}
	}
}

/* A guest leaves the number of an empty table to its host. */
static bool needs_rules(const struct model *model, enum route_table table)
{
	if (model->config->exclusive)
		return true;
	if (table == TABLE_LOCAL_NETWORK)
		return facts_count_of(model, FACT_INTERFACE, NET_ID_LOCAL) > 0;
	for_each_fact(route, model, FACT_ROUTE)
		if (route->table == table)
			return true;
	return false;
}

static void plan_legacy(const struct model *model, struct array *rules)
{
	uint32_t system = table_number(model, NULL, TABLE_LEGACY_SYSTEM);

	if (needs_rules(model, TABLE_LEGACY_SYSTEM)) {
		ADD(rules, SYSTEM_OVERRIDES_VPN, .table = system,
		    .mark = PERMISSION_SYSTEM,
		    .mask = PERMISSION_SYSTEM | MARK_EXPLICIT);
		ADD(rules, LEGACY_SYSTEM, .table = system,
		    .mask = MARK_EXPLICIT);
	}
	if (needs_rules(model, TABLE_LEGACY_NETWORK))
		ADD(rules, LEGACY_NETWORK, .mask = MARK_EXPLICIT,
		    .table = table_number(model, NULL, TABLE_LEGACY_NETWORK));
}

static void plan_bound_sockets(const struct model *model, struct array *rules,
			       const struct member *member)
{
	uint32_t permission = member->network->permission;

	ADD(rules, ROOT_OVERRIDES_VPN, .table = member->table, SENT_HERE,
	    .uids = &root, .oif = member->name);
	ADD(rules, OUTPUT_INTERFACE, .table = member->table, SENT_HERE,
	    .mark = permission, .mask = permission, .oif = member->name);
}

/* This takes forwarded replies too, such as those behind a port forward. */
static void plan_replies(const struct model *model, struct array *rules,
			 const struct member *member)
{
	uint32_t bits = MARK_INCOMING | member->network->permission;

	ADD(rules, REPLY, .rank = member->rank, .table = member->table,
	    .mark = member->network->net_id | bits, .mask = MARK_NET_ID | bits);
}

static void plan_local(const struct model *model, struct array *rules)
{
	struct member all = { .network = network_find(model, NET_ID_LOCAL),
			      .table = table_number(model, NULL,
						    TABLE_LOCAL_NETWORK) };

	if (!needs_rules(model, TABLE_LOCAL_NETWORK))
		return;
	ADD(rules, EXPLICIT_NETWORK, .table = all.table, SENT_HERE,
	    .mark = NET_ID_LOCAL | MARK_EXPLICIT, .mask = MARK_SELECTION);
	ADD(rules, LOCAL_NETWORK, .table = all.table, .mask = MARK_EXPLICIT);
	plan_members(model, rules, all.network, 0, plan_bound_sockets);
	if (facts_count_of(model, FACT_INTERFACE, NET_ID_LOCAL))
		plan_replies(model, rules, &all);
}

/* A connection without a mark stays on its network, by its source address. */
static void plan_own_address(const struct model *model, struct array *rules,
			     const struct member *member,
			     const struct address *address, uint32_t lead)
{
	struct path own = host_prefix(address->family, address->bytes);
	struct planned_rule rule = {
		OWN_ADDRESS, .lead = lead, .table = member->table,
		SENT_HERE,   .from = &own, .mask = MARK_SELECTION
	};

	if (own.family == AF_INET6 && refuses_ipv6(model)) {
		rule.rank = 2;
		rule.protocol = IPPROTO_TCP;
		add_rule(model, rules, rule);
		rule.protocol = IPPROTO_UDP;
	}
	add_rule(model, rules, rule);
}

static void plan_physical(const struct model *model, struct array *rules,
			  const struct member *member)
{
	uint32_t net_id = member->network->net_id;
	uint32_t permission = member->network->permission;

	plan_bound_sockets(model, rules, member);
	plan_replies(model, rules, member);
	ADD(rules, EXPLICIT_NETWORK, .rank = member->rank,
	    .table = member->table, SENT_HERE,
	    .mark = net_id | MARK_EXPLICIT | permission,
	    .mask = MARK_SELECTION | permission);
	/* A restricted network is only for those who ask for it. */
	if (permission != PERMISSION_NONE)
		return;
	ADD(rules, IMPLICIT_NETWORK, .rank = member->rank,
	    .table = member->table, SENT_HERE, .mark = net_id,
	    .mask = MARK_SELECTION);
	if (network_has(model, net_id, FACT_FOLLOW))
		for_each_item(const struct address, address,
			      &model->host.addresses)
			if (address->link_index == member->ifindex)
				plan_own_address(model, rules, member, address,
						 0);
}

/* Of the networks that have one address, the default gets the connections from it. */
static void plan_same_addresses(const struct model *model, struct array *rules,
				const struct member *member)
{
	for_each_item(const struct address, address, &model->host.addresses) {
		if (address->link_index != member->ifindex)
			continue;
		for_each_fact(other, model, FACT_FOLLOW)
			if (other->net_id != member->network->net_id &&
			    network_has_address(model, other->net_id, address))
				plan_own_address(model, rules, member, address,
						 1);
	}
}

static void plan_default(const struct model *model, struct array *rules,
			 const struct member *member)
{
	uint32_t permission = member->network->permission;

	if (permission == PERMISSION_NONE)
		plan_same_addresses(model, rules, member);
	ADD(rules, DEFAULT_NETWORK, .rank = member->rank,
	    .table = member->table, SENT_HERE, .mark = permission,
	    .mask = MARK_NET_ID | permission);
	/* What a VPN has no route for, unless the socket chose the VPN. */
	for_each_fact(vpn, model, FACT_NETWORK)
		if (network_is_vpn(vpn))
			ADD(rules, VPN_FALLTHROUGH, .rank = member->rank,
			    .table = member->table,
			    .mark = vpn->net_id | permission,
			    .mask = MARK_SELECTION | permission);
}

static void plan_vpn_users(const struct model *model, struct array *rules,
			   const struct member *member,
			   const struct uid_range *uids)
{
	if (member->network->type == NETWORK_SECURE_VPN)
		ADD(rules, SECURE_VPN, .rank = member->rank,
		    .table = member->table, SENT_HERE, .mask = MARK_PROTECTED,
		    .uids = uids);
	else
		ADD(rules, BYPASSABLE_VPN, .rank = member->rank,
		    .table = member->table, SENT_HERE,
		    .mask = MARK_PROTECTED | MARK_EXPLICIT, .uids = uids);
	if (uids->last != root.last)
		ADD(rules, EXPLICIT_NETWORK, .rank = member->rank,
		    .table = member->table, SENT_HERE,
		    .mark = member->network->net_id | MARK_EXPLICIT,
		    .mask = MARK_SELECTION, .uids = uids);
	ADD(rules, OUTPUT_INTERFACE, .table = member->table, SENT_HERE,
	    .uids = uids, .oif = member->name);
}

static void plan_vpn(const struct model *model, struct array *rules,
		     const struct member *member)
{
	uint32_t net_id = member->network->net_id;
	bool secure = member->network->type == NETWORK_SECURE_VPN;

	if (needs_rules(model, TABLE_LOCAL_NETWORK))
		ADD(rules, VPN_TO_LOCAL, .iif = member->name,
		    .table = table_number(model, NULL, TABLE_LOCAL_NETWORK));
	ADD(rules, secure ? SECURE_VPN : BYPASSABLE_VPN, .rank = member->rank,
	    .table = member->table, .mark = net_id | PERMISSION_SYSTEM,
	    .mask = MARK_NET_ID | PERMISSION_SYSTEM);
	/* The kernel's own replies count as root's. */
	ADD(rules, EXPLICIT_NETWORK, .rank = member->rank,
	    .table = member->table, SENT_HERE, .mark = net_id | MARK_EXPLICIT,
	    .mask = MARK_SELECTION, .uids = &root);
	plan_replies(model, rules, member);
	for_each_fact_of(users, model, FACT_USERS, net_id)
		plan_vpn_users(model, rules, member, &users->uids);
}

/* A uid may be in several VPNs, so their interfaces are ranked together. */
static void plan_vpns(const struct model *model, struct array *rules)
{
	size_t rank = 0;

	for_each_fact(vpn, model, FACT_NETWORK) {
		if (!network_is_vpn(vpn))
			continue;
		plan_members(model, rules, vpn, rank, plan_vpn);
		rank += facts_count_of(model, FACT_INTERFACE, vpn->net_id);
		if (vpn->type != NETWORK_SECURE_VPN)
			continue;
		for_each_fact_of(users, model, FACT_USERS, vpn->net_id)
			ADD(rules, CLOSED_VPN, SENT_HERE,
			    .table = FIB_FIRST_CLOSURE_TABLE + vpn->net_id,
			    .mask = MARK_PROTECTED, .uids = &users->uids);
	}
}

static void plan_host_links(const struct model *model, struct array *rules,
			    const struct reach *row)
{
	if (row->kind != REACH_CONFINED) {
		ADD(rules,
		    row->kind == REACH_DEFAULT ? HOST_ROUTES
					       : BEFORE_FORWARDING,
		    BY_HOST_LINKS, .iif = row->from);
		return;
	}
	/* A port forward has this mark. */
	ADD(rules, BEFORE_FORWARDING, BY_HOST_LINKS, .iif = row->from,
	    .mark = MARK_PROTECTED, .mask = MARK_DAEMON);
	/* An outlet in no network has its routes in `main`, and the filter keeps to that link. */
	for_each_item(const char, outlet, &row->outlets)
		if (network_of_interface(model, outlet) == NET_ID_UNSET)
			ADD(rules, AFTER_FORWARDING, BY_HOST_LINKS,
			    .iif = row->from);
}

/* What follows the default comes after the host's rules, as the host's own traffic does. */
static void plan_forwarding(const struct model *model, struct array *rules,
			    const struct reach *row)
{
	bool is_late = row->kind == REACH_DEFAULT && !model->config->exclusive;

	for (size_t rank = 0; rank < row->outlets.count; rank++) {
		const struct link *to =
			link_by_name(model, array_at(&row->outlets, rank));

		if (to)
			ADD(rules, is_late ? SHARING : FORWARDING, .rank = rank,
			    .iif = row->from,
			    .table = table_number(model, to,
						  TABLE_OF_INTERFACE));
	}
	if (row->kind == REACH_DEFAULT)
		plan_exceptions(
			model, rules, &row->detours,
			(struct planned_rule){ is_late ? SHARING : FORWARDING,
					       .iif = row->from });
	if (!model->config->exclusive)
		plan_host_links(model, rules, row);
	ADD(rules, is_late ? CLOSED_SHARING : CLOSED_FORWARDING,
	    FR_ACT_UNREACHABLE, .iif = row->from);
}

/* The kernel forwards a translator's IPv6 between its two interfaces. */
static void plan_translator(const struct model *model, struct array *rules,
			    const struct fact *translator)
{
	const struct link *carrier = link_by_name(model, translator->interface);
	const struct link *own = link_by_name(model, translator->name);
	struct path address = host_prefix(AF_INET6, translator->path.gateway);

	if (!carrier || !own)
		return;
	ADD(rules, TRANSLATED, .from = &address, .iif = own->name,
	    .table = table_number(model, carrier, TABLE_OF_INTERFACE));
	ADD(rules, TRANSLATED, .to = &address,
	    .table = table_number(model, own, TABLE_OF_INTERFACE));
}

/*
 * The default network takes the place of `main`, so each rule of the host's that came before
 * that keeps its traffic. No priority is free just before `main`. A guest therefore jumps past
 * it to its own rules, and then looks the host's two tables up itself.
 */
static void plan_guest(const struct model *model, struct array *rules)
{
	/* Even in a guest, a socket that chose a network never gets `main`. */
	ADD(rules, UNREACHABLE, FR_ACT_UNREACHABLE, SENT_HERE,
	    .mark = MARK_EXPLICIT, .mask = MARK_EXPLICIT);
	if (!facts_count(model, FACT_INTERFACE))
		return;
	ADD(rules, PAST_MAIN, FR_ACT_GOTO, .target = HOST_ROUTES);
	ADD(rules, HOST_ROUTES, BY_HOST_LINKS, SENT_HERE,
	    .mask = MARK_EXPLICIT);
	if (model->host.has_default_tunnel && has_host_tunnel(model))
		ADD(rules, HOST_ROUTES, .rank = 1, .table = RT_TABLE_MAIN,
		    .skipped_group = NETWORK_LINK_GROUP, .mask = MARK_EXPLICIT);
	ADD(rules, HOST_TABLES, .table = RT_TABLE_MAIN);
	ADD(rules, HOST_TABLES, .rank = 1, .table = RT_TABLE_DEFAULT);
}

static void plan_without_host(const struct model *model, struct array *rules)
{
	/* The kernel checks a DHCP client's gateway by the rules, as root. */
	if (facts_count(model, FACT_FOLLOW))
		ADD(rules, GATEWAY_CHECK, .table = RT_TABLE_MAIN,
		    .skips_default = true, .uids = &root,
		    .mask = MARK_SELECTION, SENT_HERE);
	array_add(rules, &fib_exclusive_rule);
}

void plan_shared_rules(const struct model *model,
		       const struct array *reach_rows, struct array *rules)
{
	const struct fact *default_network =
		network_find(model, network_default(model));

	plan_legacy(model, rules);
	plan_local(model, rules);
	plan_vpns(model, rules);
	for_each_item(const struct reach, row, reach_rows)
		if (row->kind != REACH_BY_HOST)
			plan_forwarding(model, rules, row);
	for_each_fact(translator, model, FACT_TRANSLATOR)
		plan_translator(model, rules, translator);
	if (default_network)
		plan_members(model, rules, default_network, 0, plan_default);
	plan_own_exceptions(model, rules);
	if (model->config->exclusive)
		plan_without_host(model, rules);
	else
		plan_guest(model, rules);
}

void plan_network_rules(const struct model *model, const struct fact *network,
			struct array *rules)
{
	if (network->type == NETWORK_PHYSICAL)
		plan_members(model, rules, network, 0, plan_physical);
}
