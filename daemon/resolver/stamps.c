/*
 * The table that stamps each query from this host or a shared interface with the network
 * that it may ask. Only the kernel knows for sure where a packet came from. The resolver
 * refuses a query without a stamp, so losing the table leaks nothing.
 */
#include <netinet/in.h>

#include <linux/netfilter.h>

#include "base/net_id.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/model/names.h"
#include "daemon/model/networks.h"
#include "daemon/model/reach.h"
#include "daemon/resolver/resolver.h"

_Static_assert((QUERY_STAMP_MASK | QUERY_BY_ZONE) ==
		       (MARK_DAEMON & ~MARK_NET_ID),
	       "a stamp replaces the rest of the mark");

#define IF_STAMPED IF_BITS(MARK, QUERY_STAMP_MASK, QUERY_STAMP)
#define IF_QUERY_TO(address) \
	IF_DESTINATION(address), IF_IS(DESTINATION_PORT, DNS_PORT)
#define DONE JUMP("done")
#define STAMP(net_id) SET_BITS(MARK, MARK_DAEMON, QUERY_STAMP | (net_id))

/* What an asker gets that has not selected the network. */
static uint32_t unselected(const struct model *model, uint32_t net_id)
{
	return net_id | (names_go_by_zone(model, net_id) ? QUERY_BY_ZONE : 0);
}

/* The rule is not for the uids that may have the bits `spared`. */
static void stamp_users(const struct model *model, struct array *table,
			const struct fact *vpn, uint32_t mask, uint32_t value,
			uint32_t spared)
{
	bool may_have_selected =
		!(mask & MARK_EXPLICIT) || value & MARK_EXPLICIT;

	if (!network_has(model, vpn->net_id, FACT_USERS))
		return;
	RULE(table, "judge", IF_BITS(MARK, mask, value),
	     IF_IN(OWNER_UID, uids_of(model, vpn, 0)),
	     UNLESS_IN(OWNER_UID, uids_of(model, NULL, spared)),
	     STAMP(may_have_selected ? vpn->net_id
				     : unselected(model, vpn->net_id)));
	RULE(table, "judge", IF_STAMPED, DONE);
}

static void refuse_without(struct array *table, uint32_t permission,
			   uint32_t mask, uint32_t value)
{
	RULE(table, "judge", IF_BITS(MARK, mask, value),
	     UNLESS_BITS(MARK, permission, permission), DONE);
}

static void judge_selection(const struct model *model, struct array *table,
			    const struct fact *network)
{
	uint32_t selected = network->net_id | MARK_EXPLICIT;

	if (network_is_vpn(network)) {
		stamp_users(model, table, network, MARK_SELECTION, selected, 0);
		refuse_without(table, PERMISSION_SYSTEM, MARK_SELECTION,
			       selected);
	} else if (network->permission) {
		refuse_without(table, network->permission, MARK_SELECTION,
			       selected);
		if (network->net_id == network_default(model))
			refuse_without(table, network->permission,
				       MARK_EXPLICIT, 0);
	}
}

/*
 * These follow the routing rules, with one difference. A socket that is only pinned
 * asks today's default, as that is where its program will connect next.
 */
static void judge(const struct model *model, struct array *table)
{
	/* A stamp that comes with the socket counts for nothing. */
	RULE(table, "judge", IF_STAMPED, SET_BITS(MARK, MARK_DAEMON, 0));
	for_each_fact(vpn, model, FACT_NETWORK) {
		if (vpn->type != NETWORK_SECURE_VPN)
			continue;
		if (names_go_by_zone(model, vpn->net_id))
			stamp_users(model, table, vpn,
				    MARK_PROTECTED | MARK_EXPLICIT, 0, 0);
		stamp_users(model, table, vpn, MARK_PROTECTED, 0, 0);
		/* Any uid can get a protected mark, with a socket that it accepts and connects anew. */
		stamp_users(model, table, vpn, MARK_PROTECTED, MARK_PROTECTED,
			    MARK_PROTECTED);
	}
	for_each_fact(vpn, model, FACT_NETWORK)
		if (vpn->type == NETWORK_BYPASSABLE_VPN &&
		    vpn_takes_names(model, vpn))
			stamp_users(model, table, vpn,
				    MARK_PROTECTED | MARK_EXPLICIT, 0, 0);
	for_each_fact(network, model, FACT_NETWORK)
		judge_selection(model, table, network);
	RULE(table, "judge", IF_BITS(MARK, MARK_EXPLICIT, 0),
	     STAMP(QUERY_BY_ZONE));
	RULE(table, "judge", IF_BITS(MARK, MARK_EXPLICIT, MARK_EXPLICIT),
	     SET_BITS(MARK, MARK_DAEMON & ~MARK_NET_ID, QUERY_STAMP));
	RULE(table, "judge", DONE);
	/* A host's firewall, such as wg-quick's, may give each packet the mark of its flow. */
	RULE(table, "done", ACTION(OP_SAVE_MARK));
	RULE(table, "done", ACCEPT);
}

/*
 * A LAN asks its first outlet that is a VPN, or else its first. Its names go by zone if it
 * follows the default network, or has that beside its one tunnel.
 */
static uint32_t stamp_of_lan(const struct model *model, const char *interface)
{
	uint32_t net_id = reach_network(model, interface), tunnels = 0;
	struct reach row = reach_of(model, interface);
	bool by_zone = row.kind == REACH_DEFAULT, has_default = false;

	for_each_item(const char, outlet, &row.outlets) {
		uint32_t each = network_of_interface(model, outlet);
		const struct fact *network = network_find(model, each);

		has_default |= each == network_default(model);
		if (network_is_vpn(network) &&
		    vpn_takes_names(model, network) && !tunnels++)
			net_id = each;
	}
	reach_free(&row);
	by_zone |= has_default && tunnels == 1;
	return by_zone ? unselected(model, net_id) : net_id;
}

void plan_stamps(const struct model *model, struct array *table)
{
	if (!model->host.listening.count)
		return;
	/* This comes after NAT, which may send other queries here, and after the guard. */
	filter_hook(table, "send", NF_INET_LOCAL_OUT, 320, HOOK_FILTERS);
	filter_chain(table, "judge");
	filter_chain(table, "done");
	for_each_item(const struct path, address, &model->host.listening)
		RULE(table, "send", IF_IS(OUT_INDEX, LOOPBACK_INDEX),
		     IF_QUERY_TO(address), JUMP("judge"));
	judge(model, table);

	/* A client asks the network that its packets are forwarded to. This comes after the incoming marks. */
	if (facts_count(model, FACT_SHARE))
		filter_hook(table, "deliver", NF_INET_LOCAL_IN, 320,
			    HOOK_FILTERS);
	for_each_fact(share, model, FACT_SHARE) {
		uint32_t stamp = stamp_of_lan(model, share->interface);

		if (stamp != NET_ID_UNSET)
			for_each_item(const struct path, address,
				      &model->host.listening)
				RULE(table, "deliver",
				     IF_NAME(IN_NAME, share->interface),
				     IF_QUERY_TO(address), STAMP(stamp));
	}
}
