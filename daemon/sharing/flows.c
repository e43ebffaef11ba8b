#include "daemon/sharing/flows.h"

#include <string.h>

#include "daemon/kernel/addresses.h"
#include "daemon/kernel/conntrack.h"
#include "daemon/kernel/links.h"
#include "daemon/model/networks.h"
#include "daemon/model/outlets.h"
#include "daemon/model/translators.h"
#include "daemon/server/log.h"
#include "daemon/sharing/nudge.h"

/* The name of the link that has this address, or else one in its subnet. */
static const char *link_at(const struct array *addresses, uint8_t family,
			   const uint8_t bytes[16], bool by_subnet)
{
	struct path host = prefix_of(family, bytes, 128);

	for (size_t i = 0; i < addresses->count; i++) {
		const struct address *address = array_at(addresses, i);
		const struct link *link = link_by_index(address->link_index);
		struct path subnet =
			prefix_of(address->family, address->bytes,
				  by_subnet ? address->prefix_length : 128);

		if (link && prefix_covers(&subnet, &host))
			return link->name;
	}
	return NULL;
}

/* Without any outlet a flow stays, as its uplink may only be roaming. */
static bool has_moved(const char *from, const char *to)
{
	struct array outlets = outlets_of(from);
	bool moved = outlets.count && network_of_interface(to) != NET_ID_UNSET;

	for (size_t i = 0; i < outlets.count; i++)
		moved &= strcmp(array_at(&outlets, i), to) != 0;
	array_free(&outlets);
	return moved;
}

static bool was_withdrawn(const char *from, const char *to,
			  struct changes changes)
{
	const struct fact *translator = translator_named(to);

	for (size_t i = 0; i < changes.count; i++) {
		const struct fact *fact = &changes.items[i].fact;

		if (changes.items[i].added ||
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

static int follow_flow(const struct masqueraded *flow,
		       const struct array *addresses, struct changes changes)
{
	const char *from = link_at(addresses, flow->family, flow->client, true);
	const char *to = link_at(addresses, flow->family, flow->outer, false);
	int error;

	if (!from || !to)
		return 0;
	if (!state_of_interface(FACT_SHARE, from))
		return was_withdrawn(from, to, changes) ? conntrack_forget(flow)
							: 0;
	if (!has_moved(from, to))
		return 0;
	error = conntrack_forget(flow);
	if (!error && flow->is_open_tcp)
		nudge_client(flow);
	return error;
}

void flows_follow(struct changes changes)
{
	struct array flows = ARRAY_OF(struct masqueraded);
	struct array addresses = ARRAY_OF(struct address);
	int error = conntrack_list(&flows);

	if (!error && flows.count)
		error = addresses_list(&addresses);
	for (size_t i = 0; !error && i < flows.count; i++)
		error = follow_flow(array_at(&flows, i), &addresses, changes);
	if (error)
		log_limited(
			"cannot move the clients' flows, which takes CONFIG_NF_CT_NETLINK: %s",
			strerror(-error));
	array_free(&addresses);
	array_free(&flows);
}
