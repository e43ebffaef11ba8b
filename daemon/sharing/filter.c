#include "daemon/sharing/filter.h"

#include <netinet/in.h>

#include <linux/netfilter.h>

static struct array downstreams(const struct model *model)
{
	struct array set = interfaces_in(model, FACT_SHARE);

	for_each_fact(nat, model, FACT_NAT)
		set_add_name(&set, nat->interface);
	return set;
}

static bool is_any(const struct fact *network)
{
	return network;
}

/* Sharing has made the host forward, and that must not let it relay between uplinks. */
static void close_uplinks(const struct model *model, struct array *table)
{
	for_each_fact(translator, model, FACT_TRANSLATOR) {
		RULE(table, "opening", IF_IS(FAMILY, NFPROTO_IPV6),
		     IF_NAME(IN_NAME, translator->name), ACCEPT);
		RULE(table, "opening", IF_IS(FAMILY, NFPROTO_IPV6),
		     IF_NAME(OUT_NAME, translator->name), ACCEPT);
	}
	filter_accept_bridged(table, "opening",
			      interfaces_where(model, is_any));
	RULE(table, "opening", IF_IN(IN_NAME, interfaces_where(model, is_any)),
	     UNLESS_IN(IN_NAME, interfaces_in(model, FACT_FORWARD)), DROP);
}

static void judge_openings(const struct model *model, struct array *table)
{
	RULE(table, "opening", UNLESS_BITS(FLOW_STATUS, IPS_DST_NAT, 0),
	     ACCEPT);
	filter_accept_bridged(table, "opening", downstreams(model));
	RULE(table, "opening", IF_IN(OUT_NAME, downstreams(model)), DROP);
	/* A packet without a flow would leave with the client's own address. */
	RULE(table, "opening", IF_IN(IN_NAME, downstreams(model)),
	     UNLESS_BITS(FLOW_STATE, NF_CT_STATE_INVALID_BIT, 0), DROP);
	/* A segment of a connection that is not tracked belongs to one that had another uplink. */
	RULE(table, "opening", IF_IN(IN_NAME, downstreams(model)), IF_TCP,
	     UNLESS_BITS(TCP_FLAGS, TH_SYN, TH_SYN), ACTION(OP_RESET));
	if (facts_count(model, FACT_SHARE))
		close_uplinks(model, table);
}

/* As in Android, `nat` leaves IPv6 as it is. */
static void masquerade_pair(struct array *table, const char *from,
			    const char *to)
{
	RULE(table, "translate", IF_IS(FAMILY, NFPROTO_IPV4),
	     IF_NAME(IN_NAME, from), IF_NAME(OUT_NAME, to),
	     ACTION(OP_MASQUERADE));
}

static void masquerade(const struct model *model, struct array *table)
{
	for_each_fact(share, model, FACT_SHARE)
		RULE(table, "translate", IF_NAME(IN_NAME, share->interface),
		     UNLESS_IN(OUT_NAME, downstreams(model)),
		     ACTION(OP_MASQUERADE));
	for_each_fact(nat, model, FACT_NAT) {
		const struct fact *translator =
			fact_of_interface(model, FACT_TRANSLATOR, nat->name);

		masquerade_pair(table, nat->interface, nat->name);
		if (translator)
			masquerade_pair(table, nat->interface,
					translator->name);
	}
}

void plan_sharing(const struct model *model, struct plan *plan)
{
	uint32_t known = NF_CT_STATE_BIT(IP_CT_ESTABLISHED) |
			 NF_CT_STATE_BIT(IP_CT_RELATED);
	struct array *table = &plan->parts[FILTER_SHARE];

	if (!facts_count(model, FACT_SHARE) && !facts_count(model, FACT_NAT))
		return;
	/* Both come after a host's own, whose NAT and port forwards therefore win. */
	filter_hook(table, "relay", NF_INET_FORWARD, 300, HOOK_FILTERS);
	filter_hook(table, "translate", NF_INET_POST_ROUTING, 110,
		    HOOK_TRANSLATES);
	filter_chain(table, "clamp");
	filter_chain(table, "opening");

	/* Every forwarded packet runs these, so all else is in chains of its own. */
	RULE(table, "relay", IF_TCP, IF_BITS(TCP_FLAGS, TH_SYN, TH_SYN),
	     JUMP("clamp"));
	RULE(table, "relay", UNLESS_BITS(FLOW_STATE, known, 0), ACCEPT);
	RULE(table, "relay", JUMP("opening"));
	RULE(table, "clamp", IF_IN(IN_NAME, downstreams(model)),
	     ACTION(OP_CLAMP_MSS));
	RULE(table, "clamp", IF_IN(OUT_NAME, downstreams(model)),
	     ACTION(OP_CLAMP_MSS));
	judge_openings(model, table);
	masquerade(model, table);
}
