/* The filter for what the host forwards. It follows the table of daemon/model/reach.h. */
#include <netinet/in.h>
#include <string.h>

#include <linux/netfilter.h>

#include "base/net_id.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/model/networks.h"
#include "daemon/model/reach.h"
#include "daemon/routing/routing.h"

#define IF_PORT_FORWARD UNLESS_BITS(FLOW_STATUS, IPS_DST_NAT, 0)
#define IF_IPV4 IF_IS(FAMILY, NFPROTO_IPV4)
#define IF_IPV6 IF_IS(FAMILY, NFPROTO_IPV6)
#define IF_FROM(row) IF_NAME(IN_NAME, (row)->from)
#define IF_TO_HOST_LINK(model) \
	UNLESS_IN(OUT_NAME, interfaces_in(model, FACT_INTERFACE))

static bool is_downstream(const struct reach *row)
{
	return row->is_downstream;
}

static bool is_confined(const struct reach *row)
{
	return row->kind == REACH_CONFINED;
}

static struct array sources_where(const struct array *rows,
				  bool (*holds)(const struct reach *row))
{
	struct array set = ARRAY_OF(struct term);

	for_each_item(const struct reach, row, rows)
		if (holds(row))
			set_add_name(&set, row->from);
	return set;
}

/* No packet may leave with a client's own address. */
static void require_nat(struct array *table)
{
	filter_chain(table, "needs_nat");
	RULE(table, "needs_nat",
	     UNLESS_BITS(FLOW_STATE, NF_CT_STATE_INVALID_BIT, 0), DROP);
	/* This flow is older than the NAT. It starts anew once the daemon has had it forgotten. */
	RULE(table, "needs_nat",
	     IF_BITS(FLOW_STATUS, IPS_CONFIRMED | IPS_SRC_NAT, IPS_CONFIRMED),
	     DROP);
	/* A segment that starts a flow belongs to a connection that had another uplink. */
	RULE(table, "needs_nat", IF_BITS(FLOW_STATUS, IPS_CONFIRMED, 0), IF_TCP,
	     UNLESS_BITS(TCP_FLAGS, TH_SYN, TH_SYN), ACTION(OP_RESET));
}

static void accept_detours(const struct reach *row, struct array *table)
{
	for_each_item(const struct detour, each, &row->detours) {
		RULE(table, "judge", IF_FROM(row), IF_NAME(OUT_NAME, each->way),
		     IF_DESTINATION(&each->to), JUMP("needs_nat"));
		RULE(table, "judge", IF_FROM(row), IF_NAME(OUT_NAME, each->way),
		     IF_DESTINATION(&each->to), ACCEPT);
	}
}

static void judge_row(const struct model *model, const struct reach *row,
		      struct array *table)
{
	accept_detours(row, table);
	if (row->is_shared)
		RULE(table, "judge", IF_FROM(row),
		     IF_IN(OUT_NAME, set_of_names(&row->ways)),
		     JUMP("needs_nat"));
	RULE(table, "judge", IF_FROM(row), IF_IPV4,
	     IF_IN(OUT_NAME, set_of_names(&row->nat_ways)), JUMP("needs_nat"));
	RULE(table, "judge", IF_FROM(row),
	     IF_IN(OUT_NAME, set_of_names(&row->ways)), ACCEPT);
	if (row->kind == REACH_BY_HOST)
		RULE(table, "judge", IF_FROM(row),
		     IF_IN(OUT_NAME, set_of_names(&row->nat_ways)), ACCEPT);
	if (row->kind == REACH_BY_HOST ||
	    (row->kind == REACH_GIVEN && !row->is_downstream))
		return;
	RULE(table, "judge", IF_FROM(row), IF_TO_HOST_LINK(model),
	     IF_PORT_FORWARD, ACCEPT);
	if (row->kind != REACH_CONFINED)
		RULE(table, "judge", IF_FROM(row), IF_TO_HOST_LINK(model),
		     JUMP("as_host"));
	RULE(table, "judge", IF_FROM(row), IF_TO_HOST_LINK(model),
	     ACTION(OP_PROHIBIT));
	/* This one is silent, since it also meets a client while the default changes. */
	RULE(table, "judge", IF_FROM(row), DROP);
}

/* The chain accepts what the host would have forwarded by itself. */
static void accept_as_host(const struct model *model, struct array *table)
{
	filter_chain(table, "as_host");
	if (host_forwards(model, AF_INET))
		RULE(table, "as_host", IF_IPV4, ACCEPT);
	if (host_forwards(model, AF_INET6))
		RULE(table, "as_host", IF_IPV6, ACCEPT);
	for_each_fact(note, model, FACT_SETTING_WAS)
		if (!strcmp(note->name, IPV4_FORWARDING))
			RULE(table, "as_host", IF_IPV4,
			     IF_NAME(IN_NAME, note->interface), ACCEPT);
}

static void accept_within(struct array *table, const char *name)
{
	RULE(table, "judge", IF_NAME(IN_NAME, name), IF_NAME(OUT_NAME, name),
	     ACCEPT);
}

/* With br_netfilter, this hook also sees what a bridge passes between its ports. */
static void accept_what_is_not_routed(const struct model *model,
				      const struct array *rows,
				      struct array *table)
{
	for_each_item(const struct link, link, &model->host.links)
		if (link->is_bridge)
			accept_within(table, link->name);
	for_each_item(const struct reach, row, rows)
		if (row->is_downstream)
			accept_within(table, row->from);
	/* The translators' own table keeps their IPv6 between their two interfaces. */
	for_each_fact(translator, model, FACT_TRANSLATOR) {
		RULE(table, "judge", IF_IPV6,
		     IF_NAME(IN_NAME, translator->name), ACCEPT);
		RULE(table, "judge", IF_IPV6,
		     IF_NAME(OUT_NAME, translator->name), ACCEPT);
	}
}

/* The rule meets what has the network at the one end, and another network at the other. */
static void keep_apart(const struct model *model, uint32_t net_id,
		       enum packet_field one, enum packet_field other,
		       struct array *table)
{
	RULE(table, "judge", IF_IN(one, interfaces_of(model, net_id)),
	     UNLESS_IN(other, interfaces_of(model, net_id)),
	     IF_IN(other, interfaces_in(model, FACT_INTERFACE)),
	     JUMP("forward_only"));
}

static void judge(const struct model *model, const struct array *rows,
		  struct array *table)
{
	RULE(table, "judge", IF_PORT_FORWARD, IF_REPLY(true), ACCEPT);
	RULE(table, "judge", IF_PORT_FORWARD, JUMP("published"));
	accept_what_is_not_routed(model, rows, table);
	/* Only the owner sends one of the host's links to a LAN. Android does that with each upstream. */
	for_each_item(const struct reach, row, rows)
		if (!row->is_downstream && row->kind == REACH_GIVEN &&
		    network_of_interface(model, row->from) == NET_ID_UNSET)
			RULE(table, "judge", IF_FROM(row),
			     IF_IN(OUT_NAME, set_of_names(&row->ways)), ACCEPT);
	RULE(table, "judge", IF_PORT_FORWARD,
	     IF_IN(OUT_NAME, sources_where(rows, is_downstream)), ACCEPT);
	RULE(table, "judge",
	     IF_IN(OUT_NAME, sources_where(rows, is_downstream)), DROP);
	for_each_item(const struct reach, row, rows)
		judge_row(model, row, table);
	/* A gateway does not relay between its networks, unless the owner forwards a port. */
	if (facts_count(model, FACT_SHARE))
		RULE(table, "judge",
		     IF_IN(IN_NAME, interfaces_in(model, FACT_INTERFACE)),
		     IF_IN(OUT_NAME, interfaces_in(model, FACT_INTERFACE)),
		     JUMP("forward_only"));
	for_each_fact(network, model, FACT_NETWORK) {
		if (!network_is_secure(network))
			continue;
		keep_apart(model, network->net_id, IN_NAME, OUT_NAME, table);
		keep_apart(model, network->net_id, OUT_NAME, IN_NAME, table);
	}
	RULE(table, "judge", JUMP("as_host"));
	RULE(table, "judge", DROP);
}

static bool filters(const struct model *model, const struct array *rows)
{
	for_each_item(const struct reach, row, rows)
		if (row->kind != REACH_GIVEN || row->is_downstream)
			return true;
	return facts_count(model, FACT_TRANSLATOR) || has_secure_vpn(model);
}

static void add_relay(const struct model *model, const struct array *rows,
		      struct array *table)
{
	uint32_t established = NF_CT_STATE_BIT(IP_CT_ESTABLISHED),
		 related = NF_CT_STATE_BIT(IP_CT_RELATED);

	RULE(table, "relay", IF_TCP, IF_BITS(TCP_FLAGS, TH_SYN, TH_SYN),
	     JUMP("clamp"));
	/* Each packet of these is judged, since another program may delete the routing rules. */
	RULE(table, "relay", IF_IN(IN_NAME, sources_where(rows, is_confined)),
	     JUMP("judge"));
	RULE(table, "relay", UNLESS_BITS(FLOW_STATUS, IPS_SRC_NAT, 0), ACCEPT);
	RULE(table, "relay", UNLESS_BITS(FLOW_STATE, established, 0),
	     IF_REPLY(true), ACCEPT);
	RULE(table, "relay", UNLESS_BITS(FLOW_STATE, related, 0), ACCEPT);
	RULE(table, "relay", JUMP("judge"));
	RULE(table, "clamp", IF_IN(IN_NAME, sources_where(rows, is_downstream)),
	     ACTION(OP_CLAMP_MSS));
	RULE(table, "clamp",
	     IF_IN(OUT_NAME, sources_where(rows, is_downstream)),
	     ACTION(OP_CLAMP_MSS));
	judge(model, rows, table);
}

void plan_reach_filter(const struct model *model, const struct array *rows,
		       struct array *table)
{
	if (!filters(model, rows))
		return;
	/* This comes after a host's own firewall. A barrier keeps its chains, so all are always there. */
	filter_hook(table, "relay", NF_INET_FORWARD, 300, HOOK_FILTERS);
	filter_chain(table, "clamp");
	filter_chain(table, "judge");
	filter_chain(table, "forward_only");
	RULE(table, "forward_only", IF_PORT_FORWARD, ACCEPT);
	RULE(table, "forward_only", DROP);
	require_nat(table);
	accept_as_host(model, table);
	plan_shelter(model, rows, table);
	add_relay(model, rows, table);
}

/* Only this mark lets a confined interface's packet be routed to one of the host's links. */
void plan_port_forwards(const struct model *model, const struct array *rows,
			struct array *table)
{
	struct array confined = sources_where(rows, is_confined);

	if (!confined.count || model->config->exclusive) {
		array_free(&confined);
		return;
	}
	/* This comes after NAT and the incoming marks, just before routing. */
	filter_hook(table, "steer", NF_INET_PRE_ROUTING, 210, HOOK_FILTERS);
	RULE(table, "steer", IF_PORT_FORWARD, IF_IN(IN_NAME, confined),
	     IF_BITS(MARK, MARK_DAEMON, 0),
	     SET_BITS(MARK, MARK_DAEMON, MARK_PROTECTED));
}
