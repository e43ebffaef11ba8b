/* The rules for what follows the default network and is not to leave by it: detours, and a dead family. */
#include <netinet/in.h>

#include <linux/netfilter.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/model/reach.h"
#include "daemon/routing/closure.h"
#include "daemon/routing/routing.h"
#include "daemon/routing/rule.h"

/* Past a restricted default, ordinary traffic goes on to the host's own routes. */
static bool refuses_any(const struct model *model)
{
	uint32_t net_id = network_default(model);

	return network_is_open(model, net_id) &&
	       network_has(model, net_id, FACT_REFUSED_FAMILY);
}

bool refuses_ipv6(const struct model *model)
{
	for_each_fact(refusal, model, FACT_REFUSED_FAMILY)
		if (refusal->value == 6)
			return true;
	return false;
}

void plan_exceptions(const struct model *model, struct array *rules,
		     const struct array *detours, struct planned_rule rule)
{
	uint32_t net_id = network_default(model);
	struct planned_rule refusal = rule;

	rule.lead = 2;
	for_each_item(const struct detour, each, detours) {
		rule.to = &each->to;
		rule.table = table_number(model, link_by_name(model, each->way),
					  TABLE_OF_INTERFACE);
		add_rule(model, rules, rule);
	}
	refusal.lead = 1;
	refusal.table = FIB_FIRST_CLOSURE_TABLE + net_id;
	if (refuses_any(model))
		add_rule(model, rules, refusal);
}

/* A tunnel's own packets have no other family to fall back to. They are protected, or have a foreign mark. */
void plan_own_exceptions(const struct model *model, struct array *rules)
{
	struct planned_rule rule = { IMPLICIT_NETWORK, SENT_HERE,
				     .mark = network_default(model),
				     .mask = MARK_SELECTION | MARK_PROTECTED };
	struct array detours = reach_detours(model);

	plan_exceptions(model, rules, &detours, rule);
	rule.priority = DEFAULT_NETWORK;
	rule.mark = 0;
	plan_exceptions(model, rules, &detours, rule);
	rule.priority = VPN_FALLTHROUGH;
	for_each_fact(vpn, model, FACT_NETWORK) {
		rule.mark = vpn->net_id;
		if (network_is_vpn(vpn))
			plan_exceptions(model, rules, &detours, rule);
	}
	rules->failed |= detours.failed;
	array_free(&detours);
}

/* The global addresses that only a default route leads to. */
static struct array far_ipv6(const struct model *model)
{
	struct array prefixes = ARRAY_OF(struct path), set;

	array_add(&prefixes, &(struct path){ HOP_PROHIBIT, AF_INET6, 3,
					     .destination = { 0x20 } });
	for_each_item(const struct host_route, each, &model->host.routes) {
		const struct path *to = &each->route.path;
		struct path near = prefix_of(to->family, to->destination,
					     to->prefix_length);

		near.hop = HOP_THROW;
		if (!prefix_is_default(&near))
			array_add(&prefixes, &near);
	}
	closure_sort(&prefixes);
	set = closure_ranges(&prefixes, AF_INET6);
	array_free(&prefixes);
	return set;
}

static struct array uplinks_interfaces(const struct model *model)
{
	struct array set = ARRAY_OF(struct term);

	for_each_fact(uplink, model, FACT_UPLINK)
		for_each_fact_of(member, model, FACT_INTERFACE, uplink->net_id)
			set_add_name(&set, member->interface);
	return set;
}

/* No rule can tell a new flow of UDP from an old one, or from a server's reply. */
void plan_refusal_filter(const struct model *model, struct array *table)
{
	if (!refuses_any(model) || !refuses_ipv6(model))
		return;
	filter_hook(table, "refuse", NF_INET_LOCAL_OUT, 300, HOOK_FILTERS);
	RULE(table, "refuse", IF_BITS(MARK, MARK_DAEMON, 0),
	     IF_IS(PROTOCOL, IPPROTO_UDP),
	     IF_BITS(FLOW_STATUS, IPS_CONFIRMED, 0),
	     IF_IN(OUT_NAME, uplinks_interfaces(model)),
	     IF_IN(DESTINATION6, far_ipv6(model)), ACTION(OP_PROHIBIT));
}
