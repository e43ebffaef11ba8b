/*
 * The filter for what comes in to the host itself. Linux takes a packet for any of its
 * addresses on any link, so a neighbour could reach what listens only on a LAN or a tunnel.
 */
#include <netinet/in.h>

#include <linux/netfilter.h>

#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/model/reach.h"
#include "daemon/routing/routing.h"

/* A LAN's address is closed to every other network, and a tunnel's to the physical ones. */
static struct array strangers_to(const struct model *model,
				 const struct address *address, bool is_lan)
{
	struct array set = ARRAY_OF(struct term);

	for_each_fact(member, model, FACT_INTERFACE) {
		const struct fact *network =
			network_find(model, member->net_id);

		if ((is_lan || network_is_physical(network)) &&
		    !interface_has_address(model, member->interface, address))
			set_add_name(&set, member->interface);
	}
	return set;
}

static void shelter_address(const struct model *model, const struct array *rows,
			    const struct address *address, struct array *table)
{
	const struct link *link = link_by_index(model, address->link_index);
	const struct reach *row = link ? config_find(rows, link->name) : NULL;
	struct path own = host_prefix(address->family, address->bytes);
	bool is_lan = row && row->is_downstream;

	if (!link ||
	    !(is_lan ||
	      network_is_secure(network_find(
		      model, network_of_interface(model, link->name)))))
		return;
	RULE(table, "deliver", IF_DESTINATION(&own),
	     IF_IN(IN_NAME, strangers_to(model, address, is_lan)),
	     JUMP(is_lan ? "to_lan" : "to_tunnel"));
	/* So is a container's port that is published at this address. */
	RULE(table, "published", IF_FIRST_DESTINATION(&own), IF_REPLY(false),
	     IF_IN(IN_NAME, strangers_to(model, address, is_lan)), DROP);
}

static bool goes_by_tunnel(const struct model *model, const struct reach *row)
{
	const struct fact *network =
		network_find(model, reach_network(model, row->from));

	return row->is_shared && row->kind == REACH_CONFINED &&
	       (!network || network_is_vpn(network));
}

/* Another name server of this host would ask for the clients in the clear. */
static void keep_names_in_tunnel(const struct model *model,
				 const struct array *rows, struct array *table)
{
	filter_chain(table, "names");
	for_each_item(const struct reach, row, rows)
		if (goes_by_tunnel(model, row))
			RULE(table, "deliver",
			     IF_IS(DESTINATION_PORT, DNS_PORT),
			     IF_NAME(IN_NAME, row->from), JUMP("names"));
	for_each_item(const struct path, address, &model->host.listening)
		RULE(table, "names", IF_DESTINATION(address), ACCEPT);
	RULE(table, "names", UNLESS_BITS(FLOW_STATUS, IPS_DST_NAT, 0), ACCEPT);
	RULE(table, "names", IF_TCP, ACTION(OP_RESET));
	RULE(table, "names", IF_IS(PROTOCOL, IPPROTO_UDP), ACTION(OP_PROHIBIT));
}

void plan_shelter(const struct model *model, const struct array *rows,
		  struct array *table)
{
	filter_hook(table, "deliver", NF_INET_LOCAL_IN, 300, HOOK_FILTERS);
	filter_chain(table, "to_lan");
	filter_chain(table, "to_tunnel");
	filter_chain(table, "published");
	for_each_item(const struct address, address, &model->host.addresses)
		shelter_address(model, rows, address, table);
	RULE(table, "to_lan", IF_REPLY(true), ACCEPT);
	RULE(table, "to_lan", JUMP("forward_only"));
	/* A neighbour could forge a reply, to learn of a connection in the tunnel. */
	RULE(table, "to_tunnel", JUMP("forward_only"));
	keep_names_in_tunnel(model, rows, table);
}
