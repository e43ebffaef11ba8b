/*
 * Closes the TCP connections that a change has cut off, so that programs learn
 * of it at once. The change leaves a note, which outlives a crash:
 *
 *   FACT_CLOSING_NETWORK    those marked for it, unless it is still there and
 *                           they chose it with its permission
 *   FACT_CLOSING_NEW_USERS  theirs, unless they are in the VPN or may pass it by
 *   FACT_CLOSING_INTERFACE  those from its addresses, and
 *   FACT_CLOSING_OLD_USERS  theirs, if the rules no longer lead them out by the
 *                           interface that has their address
 *   FACT_CLOSING_UPLINK     those from its addresses to what it has lost
 *
 * The first kind spares a socket that was only marked for the default network, and
 * uses an interface outside that network.
 */
#include <string.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/reconciler/steps.h"

static bool is_source(const struct address *address, const struct flow *flow)
{
	return address->family == flow->family &&
	       !memcmp(address->bytes, flow->source,
		       address_size(flow->family));
}

static const struct address *find_source(const struct array *addresses,
					 const struct flow *flow)
{
	for_each_item(const struct address, address, addresses)
		if (is_source(address, flow))
			return address;
	return NULL;
}

/* Whether the flow's source address is on the link, which may be NULL. */
static bool has_source(const struct array *addresses, const struct link *link,
		       const struct flow *flow)
{
	for (size_t i = 0; link && i < addresses->count; i++) {
		const struct address *address = array_at(addresses, i);

		if (address->link_index == link->index &&
		    is_source(address, flow))
			return true;
	}
	return false;
}

/* Whether its source is on a link that is not the network's, and was not just now. */
static bool is_elsewhere(const struct model *model, const struct flow *flow,
			 uint32_t net_id, const struct array *addresses)
{
	const struct address *source = find_source(addresses, flow);
	const struct link *link =
		source ? link_by_index(model, source->link_index) : NULL;
	struct fact dropped = { .kind = FACT_CLOSING_INTERFACE };

	if (!link || flow->mark & MARK_EXPLICIT)
		return false;
	fact_set_interface(dropped.interface, link->name);
	return network_of_interface(model, link->name) != net_id &&
	       !fact_holds(model, &dropped);
}

static bool is_misrouted(const struct model *model, const struct flow *flow,
			 const struct array *addresses)
{
	const struct link *link;
	uint32_t ifindex;

	if (fib_look_up(flow, &ifindex))
		return true;
	link = link_by_index(model, ifindex);
	return link && !has_source(addresses, link, flow);
}

static bool may_stay_on(const struct model *model, uint32_t net_id,
			uint32_t mark)
{
	const struct fact *network = network_find(model, net_id);

	return network && !((MARK_EXPLICIT | network->permission) & ~mark);
}

static bool is_on_link(const struct flow *flow, const struct link *link,
		       const struct array *addresses)
{
	struct path peer = { .family = flow->family, .prefix_length = 128 };

	memcpy(peer.destination, flow->destination, sizeof(peer.destination));
	for_each_item(const struct address, address, addresses) {
		struct path subnet = prefix_of(address->family, address->bytes,
					       address->prefix_length);

		if (address->link_index == link->index &&
		    prefix_covers(&subnet, &peer))
			return true;
	}
	return false;
}

/* The network's link that has the flow's source address, or NULL. */
static const struct link *link_of_source(const struct model *model,
					 const struct flow *flow,
					 uint32_t net_id,
					 const struct array *addresses)
{
	for_each_fact_of(member, model, FACT_INTERFACE, net_id) {
		const struct link *link =
			link_by_name(model, member->interface);

		if (has_source(addresses, link, flow))
			return link;
	}
	return NULL;
}

/* Where another link has the same address, only a mark or a binding ties a flow to this one. */
static bool is_by_link(const struct flow *flow, const struct link *link,
		       uint32_t net_id, const struct array *addresses)
{
	if (flow->bound_ifindex == link->index ||
	    (flow->mark & MARK_NET_ID) == net_id)
		return true;
	for_each_item(const struct address, address, addresses)
		if (address->link_index != link->index &&
		    is_source(address, flow))
			return false;
	return true;
}

static bool is_cut_off(const struct model *model, const struct flow *flow,
		       const struct fact *closing,
		       const struct array *addresses)
{
	const struct fact *network = network_find(model, closing->net_id);
	const struct link *link =
		link_of_source(model, flow, closing->net_id, addresses);
	uint32_t loss = closing->value & LOST_WHAT;

	if (!network || !link ||
	    closing->value &
		    (flow->family == AF_INET ? LOST_ONLY_IPV6 : LOST_ONLY_IPV4))
		return false;
	if (loss == LOST_DEFAULT)
		return !flow->bound_ifindex && !(flow->mark & MARK_NET_ID) &&
		       link_of_source(model, flow, network_default(model),
				      addresses);
	if (!is_by_link(flow, link, network->net_id, addresses))
		return false;
	if (loss == LOST_LINK)
		return true;
	/* It may be the login. */
	if (loss == LOST_TO_PORTAL && flow->mark & MARK_EXPLICIT)
		return false;
	/* It was accepted, so its peer need not be on the internet. */
	if ((flow->mark & MARK_DAEMON) ==
	    (network->net_id | MARK_INCOMING | network->permission))
		return false;
	return !is_on_link(flow, link, addresses);
}

static bool is_stranded(const struct model *model, const struct flow *flow,
			const struct fact *closing,
			const struct array *addresses)
{
	bool theirs = closing->uids.first <= flow->uid &&
		      flow->uid <= closing->uids.last;
	bool on_network = (flow->mark & MARK_NET_ID) == closing->net_id;

	switch (closing->kind) {
	case FACT_CLOSING_NETWORK:
		return on_network &&
		       !may_stay_on(model, closing->net_id, flow->mark) &&
		       !is_elsewhere(model, flow, closing->net_id, addresses);
	case FACT_CLOSING_NEW_USERS:
		return theirs && !on_network &&
		       !link_of_source(model, flow, closing->net_id,
				       addresses) &&
		       !(flow->mark & MARK_PROTECTED) &&
		       !user_is_vpn_provider(model, flow->uid);
	case FACT_CLOSING_UPLINK:
		return is_cut_off(model, flow, closing, addresses);
	case FACT_CLOSING_INTERFACE:
		return has_source(addresses,
				  link_by_name(model, closing->interface),
				  flow) &&
		       is_misrouted(model, flow, addresses);
	default:
		return theirs && is_misrouted(model, flow, addresses);
	}
}

static bool must_close(const struct sweep *sweep, const struct flow *flow)
{
	const struct model *model = &sweep->model;

	if (find_source(&sweep->lost, flow) &&
	    !find_source(&sweep->addresses, flow))
		return true;
	for (enum fact_kind kind = FACT_CLOSING_NETWORK;
	     kind <= FACT_CLOSING_UPLINK; kind++)
		for_each_fact(closing, model, kind)
			if (is_stranded(model, flow, closing,
					&sweep->addresses))
				return true;
	return false;
}

int close_stranded(const struct sweep *sweep)
{
	struct array connections = ARRAY_OF(struct connection);
	int error = connections_list(&connections);

	for_each_item(const struct connection, connection, &connections)
		if (!error && must_close(sweep, &connection->flow))
			error = connection_close(connection);
	array_free(&connections);
	return error;
}
