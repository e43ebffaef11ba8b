/* The routing feature's part of the plan. */
#include "daemon/routing/routing.h"

#include <string.h>

#include "base/net_id.h"
#include "daemon/core/daemon.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/model/networks.h"
#include "daemon/model/reach.h"

/* By name, so a mark holds while its interface is away. */
static void plan_marks(const struct model *model, struct array *marks)
{
	for_each_fact(member, model, FACT_INTERFACE) {
		const struct fact *network =
			network_find(model, member->net_id);
		struct incoming_mark mark = { .mark = member->net_id |
						      MARK_INCOMING };

		if (!network)
			continue;
		mark.mark |= network->permission;
		memcpy(mark.interface, member->interface, IF_NAMESIZE);
		array_add(marks, &mark);
	}
}

static void plan_reach(const struct model *model, struct plan *plan)
{
	struct array rows = reach_table(model);

	plan_shared_rules(model, &rows, &plan->parts[PART_RULES]);
	plan_reach_filter(model, &rows, &plan->parts[FILTER_REACH]);
	plan_port_forwards(model, &rows, &plan->parts[FILTER_TUNNEL]);
	plan->parts[PART_RULES].failed |= rows.failed;
	reach_table_free(&rows);
}

static void plan_shared(const struct model *model, struct plan *plan)
{
	plan_reach(model, plan);
	plan_marks(model, &plan->parts[PART_MARKS]);
	plan_guard(model, &plan->parts[FILTER_GUARD]);
	plan_tunnel_table(model, &plan->parts[FILTER_TUNNEL]);
	plan_refusal_filter(model, &plan->parts[FILTER_TUNNEL]);
	/* These make the kernel's replies and accepted sockets take the incoming mark. */
	if (facts_count(model, FACT_INTERFACE)) {
		plan_setting(plan, SETTING_REFLECT_IPV4, "all");
		plan_setting(plan, SETTING_REFLECT_IPV6, "all");
		plan_setting(plan, SETTING_MARK_ACCEPTED, "all");
	}
	if (forwarding_is_asked_for(model)) {
		plan_setting(plan, SETTING_FORWARD_IPV4, "all");
		plan_setting(plan, SETTING_FORWARD_IPV6, "all");
	}
	if (facts_count(model, FACT_REQUESTER))
		plan_setting(plan, SETTING_FORWARD_EVERYTHING, "all");
	/* A client of the local network must not become this host's router. */
	if (forwarding_is_asked_for(model) ||
	    facts_count(model, FACT_TRANSLATOR))
		for_each_fact_of(member, model, FACT_INTERFACE, NET_ID_LOCAL)
			plan_setting(plan, SETTING_HEED_NO_ROUTERS,
				     member->interface);
}

static void plan_network(const struct model *model, const struct fact *network,
			 struct plan *plan)
{
	plan_network_rules(model, network, &plan->parts[PART_RULES]);
	plan_routes(model, network, &plan->parts[PART_ROUTES]);
	for_each_fact_of(member, model, FACT_INTERFACE, network->net_id) {
		/* A strict filter would drop ARP on every network but the default, since ARP has no mark. */
		plan_setting(plan, SETTING_LOOSE_RP_FILTER, member->interface);
		plan_setting(plan, SETTING_RP_FILTER_BY_MARK,
			     member->interface);
		/* A translator has no IPv6 address, and the kernel's errors need a source. */
		if (!translator_named(model, member->interface))
			plan_setting(plan, SETTING_OWN_ADDRESSES_ONLY,
				     member->interface);
		if (!model->config->exclusive)
			plan_setting(plan, SETTING_LINK_GROUP,
				     member->interface);
	}
}

static void describe(const struct daemon *daemon, struct call *call)
{
	static const char *const unkept_by_xtables[] = {
		"flushed-rules from `ip rule flush` until the daemon has put its rules back, forwarded packets and those of closed sockets can leave a secure VPN",
		"inner-addresses a neighbour can reach a service at a tunnel's address",
		"replies UDP replies and those behind a port forward leave by the default network",
		"reverse-path a firewall's reverse-path check drops what comes in by other networks than the default",
		"reload a firewall reload removes the incoming marks and the guard until SIGHUP",
		NULL
	};
	enum filter_support filter = daemon->model.host.filter;

	for_each_item(const struct host_rule, each, &daemon->model.host.rules)
		call_reply(call, REPLY_ROW, "host-rule %d %u %u",
			   each->family == AF_INET ? 4 : 6, each->rule.priority,
			   each->rule.table);
	for_each_item(const char, name, &daemon->model.host.tunnels)
		if (network_of_interface(&daemon->model, name) == NET_ID_UNSET)
			call_reply(call, REPLY_ROW, "host-tunnel %s", name);
	call_reply(call, REPLY_ROW, "packet-filter %s",
		   filter ? "nf_tables" : "x_tables");
	for (size_t i = 0; !filter && unkept_by_xtables[i]; i++)
		call_reply(call, REPLY_ROW, "unkept %s", unkept_by_xtables[i]);
	if (filter == FILTER_NFTABLES)
		call_reply(
			call, REPLY_ROW,
			"unkept flushed-ruleset a bound socket can leave a secure VPN from `nft flush ruleset` until the daemon has put its tables back");
}

const struct feature routing_feature = {
	.handlers = { network_handlers, ipfwd_handlers, socket_handlers },
	.plan = plan_shared,
	.plan_network = plan_network,
	.describe = describe,
};
