/*
 * A masqueraded flow keeps the address of the uplink that it started on. Once the kernel
 * has forgotten it, its next packet starts anew on today's uplink. So this ends the flows
 * of shared interfaces that have another uplink now, and those that have lost their NAT.
 * It also ends those that are older than their NAT, which the filter drops.
 *
 * The kernel itself forgets the flows of a link that is set down or loses its address. A TCP
 * client then gets its reset only when it next sends, as does one behind a second router.
 */
#include <string.h>

#include "base/net_id.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/model/reach.h"
#include "daemon/reconciler/steps.h"

/* The name of the link that has this address, or else one in its subnet. */
static const char *link_at(const struct model *model,
			   const struct array *addresses, uint8_t family,
			   const uint8_t bytes[16], bool by_subnet)
{
	struct path host = prefix_of(family, bytes, 128);

	for_each_item(const struct address, address, addresses) {
		const struct link *link =
			link_by_index(model, address->link_index);
		struct path subnet =
			prefix_of(address->family, address->bytes,
				  by_subnet ? address->prefix_length : 128);

		if (link && prefix_covers(&subnet, &host))
			return link->name;
	}
	return NULL;
}

/* Without any outlet a flow stays on its network, as that uplink may only be roaming. */
static bool has_moved(const struct model *model, const struct masqueraded *flow,
		      const char *from, const char *to)
{
	struct reach row = reach_of(model, from);
	bool moved = !config_find(&row.ways, to);

	if (network_of_interface(model, to) != NET_ID_UNSET)
		moved &= row.outlets.count > 0;
	else
		moved &= row.kind == REACH_CONFINED ||
			 !host_forwards(model, flow->family);
	reach_free(&row);
	return moved;
}

static bool was_withdrawn(const struct model *model, const char *from,
			  const char *to, const struct array *withdrawn)
{
	const struct fact *translator = translator_named(model, to);

	for_each_item(const struct fact, fact, withdrawn) {
		if (fact_holds(model, fact) ||
		    strcmp(fact->interface, from) != 0)
			continue;
		if (fact->kind == FACT_SHARE)
			return true;
		if (fact->kind == FACT_NAT &&
		    (!strcmp(fact->name, to) ||
		     (translator &&
		      !strcmp(fact->name, translator->interface))))
			return true;
	}
	return false;
}

/* Of two links with the flow's address, it is on the default, unless that has only just changed. */
static const char *outlet_of(const struct model *model,
			     const struct masqueraded *flow,
			     const struct array *addresses)
{
	uint32_t net_id = network_default(model);

	for_each_fact(note, model, FACT_CLOSING_UPLINK)
		if (note->value == LOST_DEFAULT)
			net_id = note->net_id;
	for_each_item(const struct address, address, addresses) {
		const struct link *link =
			link_by_index(model, address->link_index);

		if (link && address->family == flow->family &&
		    !memcmp(address->bytes, flow->outer, sizeof(flow->outer)) &&
		    network_of_interface(model, link->name) == net_id)
			return link->name;
	}
	return link_at(model, addresses, flow->family, flow->outer, false);
}

static int follow_flow(const struct model *model,
		       const struct masqueraded *flow,
		       const struct array *addresses,
		       const struct array *withdrawn)
{
	const char *from =
		link_at(model, addresses, flow->family, flow->client, true);
	const char *to = outlet_of(model, flow, addresses);
	int error;

	if (!from || !to)
		return 0;
	if (!fact_of_interface(model, FACT_SHARE, from))
		return was_withdrawn(model, from, to, withdrawn)
			       ? conntrack_forget(flow)
			       : 0;
	/* One that was sent to the gateway itself is the owner's port forward. */
	if (!has_moved(model, flow, from, to) ||
	    link_at(model, addresses, flow->family, flow->server, false))
		return 0;
	error = conntrack_forget(flow);
	if (!error && flow->is_open_tcp)
		challenge_client(flow);
	return error;
}

/* The link by which the host reaches that address, or NULL for one of its own. */
static const char *link_to(const struct model *model, uint8_t family,
			   const uint8_t address[16])
{
	struct flow flow = { .family = family, .mark = MARK_PROTECTED };
	const struct link *link = NULL;
	uint32_t ifindex;

	memcpy(flow.destination, address, sizeof(flow.destination));
	if (!fib_look_up(&flow, &ifindex))
		link = link_by_index(model, ifindex);
	return link ? link->name : NULL;
}

/* A client may be behind a second router, so only the routes tell where it is. */
static bool lacks_nat(const struct sweep *sweep, const struct masqueraded *flow)
{
	const struct model *model = &sweep->model;
	const char *from, *to;
	struct reach row;
	bool lacks;

	if (link_at(model, &sweep->addresses, flow->family, flow->client,
		    false) ||
	    link_at(model, &sweep->addresses, flow->family, flow->server,
		    false))
		return false;
	from = link_to(model, flow->family, flow->client);
	if (!from || (!fact_of_interface(model, FACT_SHARE, from) &&
		      (flow->family != AF_INET ||
		       !fact_of_interface(model, FACT_NAT, from))))
		return false;
	to = link_at(model, &sweep->addresses, flow->family, flow->server,
		     true);
	row = reach_of(model, from);
	lacks = !to || network_of_interface(model, to) != NET_ID_UNSET ||
		config_find(&row.ways, to) || config_find(&row.nat_ways, to);
	reach_free(&row);
	return lacks;
}

int move_flows(const struct sweep *sweep)
{
	const struct model *model = &sweep->model;
	struct array flows = ARRAY_OF(struct masqueraded);
	int error = conntrack_list(!sweep->starts_nat, &flows);

	for_each_item(const struct masqueraded, flow, &flows) {
		if (!error && flow->has_nat)
			error = follow_flow(model, flow, &sweep->addresses,
					    &sweep->withdrawn);
		else if (!error && lacks_nat(sweep, flow))
			error = conntrack_forget(flow);
	}
	array_free(&flows);
	return error;
}
