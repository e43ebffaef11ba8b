/*
 * A masqueraded flow keeps the address of the uplink that it started on. Once the kernel
 * has forgotten it, its next packet starts anew on today's uplink. So this ends the flows
 * of shared interfaces that have another uplink now, and those that have lost their NAT.
 */
#include <string.h>

#include "base/net_id.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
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

/* Without any outlet a flow stays, as its uplink may only be roaming. */
static bool has_moved(const struct model *model, const char *from,
		      const char *to)
{
	struct array outlets = outlets_of(model, from);
	bool moved = outlets.count &&
		     network_of_interface(model, to) != NET_ID_UNSET;

	for (size_t i = 0; i < outlets.count; i++)
		moved &= strcmp(array_at(&outlets, i), to) != 0;
	array_free(&outlets);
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

static int follow_flow(const struct model *model,
		       const struct masqueraded *flow,
		       const struct array *addresses,
		       const struct array *withdrawn)
{
	const char *from =
		link_at(model, addresses, flow->family, flow->client, true);
	const char *to =
		link_at(model, addresses, flow->family, flow->outer, false);
	int error;

	if (!from || !to)
		return 0;
	if (!fact_of_interface(model, FACT_SHARE, from))
		return was_withdrawn(model, from, to, withdrawn)
			       ? conntrack_forget(flow)
			       : 0;
	if (!has_moved(model, from, to))
		return 0;
	error = conntrack_forget(flow);
	if (!error && flow->is_open_tcp)
		challenge_client(flow);
	return error;
}

int move_flows(const struct sweep *sweep)
{
	const struct model *model = &sweep->model;
	struct array flows = ARRAY_OF(struct masqueraded);
	int error = conntrack_list(&flows);

	for_each_item(const struct masqueraded, flow, &flows)
		if (!error)
			error = follow_flow(model, flow, &sweep->addresses,
					    &sweep->withdrawn);
	array_free(&flows);
	return error;
}
