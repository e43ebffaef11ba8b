#include "daemon/routing/stranded.h"

#include <string.h>

#include "daemon/kernel/addresses.h"
#include "daemon/kernel/connections.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/kernel/links.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"

static const enum fact_kind closing_kinds[] = {
	FACT_CLOSING_NETWORK,	FACT_CLOSING_INTERFACE, FACT_CLOSING_NEW_USERS,
	FACT_CLOSING_OLD_USERS, FACT_CLOSING_UPLINK,
};

#define CLOSING_KINDS (sizeof(closing_kinds) / sizeof(*closing_kinds))

/* The addresses that networks have lost since the last call. */
static struct array lost = ARRAY_OF(struct address);

static bool is_source(const struct address *address, const struct flow *flow)
{
	size_t size = flow->family == AF_INET ? 4 : sizeof(flow->source);

	return address->family == flow->family &&
	       !memcmp(address->bytes, flow->source, size);
}

static const struct address *find_source(const struct array *addresses,
					 const struct flow *flow)
{
	for (size_t i = 0; i < addresses->count; i++)
		if (is_source(array_at(addresses, i), flow))
			return array_at(addresses, i);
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
static bool is_elsewhere(const struct flow *flow, uint32_t net_id,
			 const struct array *addresses)
{
	const struct address *source = find_source(addresses, flow);
	const struct link *link =
		source ? link_by_index(source->link_index) : NULL;
	struct fact dropped = { .kind = FACT_CLOSING_INTERFACE };

	if (!link || flow->mark & MARK_EXPLICIT)
		return false;
	fact_set_interface(dropped.interface, link->name);
	return network_of_interface(link->name) != net_id &&
	       !state_has(&dropped);
}

static bool is_misrouted(const struct flow *flow, const struct array *addresses)
{
	const struct link *link;
	uint32_t ifindex;

	if (fib_look_up(flow, &ifindex))
		return true;
	link = link_by_index(ifindex);
	return link && !has_source(addresses, link, flow);
}

static bool may_stay_on(uint32_t net_id, uint32_t mark)
{
	const struct fact *network = network_find(net_id);

	return network && !((MARK_EXPLICIT | network->permission) & ~mark);
}

static bool is_on_link(const struct flow *flow, const struct link *link,
		       const struct array *addresses)
{
	struct path peer = { .family = flow->family, .prefix_length = 128 };

	memcpy(peer.destination, flow->destination, sizeof(peer.destination));
	for (size_t i = 0; i < addresses->count; i++) {
		const struct address *address = array_at(addresses, i);
		struct path subnet = prefix_of(address->family, address->bytes,
					       address->prefix_length);

		if (address->link_index == link->index &&
		    prefix_covers(&subnet, &peer))
			return true;
	}
	return false;
}

static bool is_cut_off(const struct flow *flow, const struct fact *closing,
		       const struct array *addresses)
{
	const struct fact *network = network_find(closing->net_id);
	const struct address *source = find_source(addresses, flow);
	const struct link *link =
		source ? link_by_index(source->link_index) : NULL;

	if (!network || !link ||
	    network_of_interface(link->name) != network->net_id)
		return false;
	if (closing->value == LOST_LINK)
		return true;
	/* It may be the login. */
	if (closing->value == LOST_TO_PORTAL && flow->mark & MARK_EXPLICIT)
		return false;
	/* It was accepted, so its peer need not be on the internet. */
	if ((flow->mark & MARK_DAEMON) ==
	    (network->net_id | MARK_INCOMING | network->permission))
		return false;
	return !is_on_link(flow, link, addresses);
}

static bool is_stranded(const struct flow *flow, const struct fact *closing,
			const struct array *addresses)
{
	bool theirs = closing->uids.first <= flow->uid &&
		      flow->uid <= closing->uids.last;
	bool on_network = (flow->mark & MARK_NET_ID) == closing->net_id;

	switch (closing->kind) {
	case FACT_CLOSING_NETWORK:
		return on_network &&
		       !may_stay_on(closing->net_id, flow->mark) &&
		       !is_elsewhere(flow, closing->net_id, addresses);
	case FACT_CLOSING_NEW_USERS:
		return theirs && !on_network &&
		       !(flow->mark & MARK_PROTECTED) &&
		       !user_is_vpn_provider(flow->uid);
	case FACT_CLOSING_UPLINK:
		return is_cut_off(flow, closing, addresses);
	case FACT_CLOSING_INTERFACE:
		return has_source(addresses, link_by_name(closing->interface),
				  flow) &&
		       is_misrouted(flow, addresses);
	default:
		return theirs && is_misrouted(flow, addresses);
	}
}

static bool must_close(const struct flow *flow, const struct array *addresses)
{
	if (find_source(&lost, flow) && !find_source(addresses, flow))
		return true;
	for (size_t i = 0; i < CLOSING_KINDS; i++)
		for_each_fact(closing, state_of_kind(closing_kinds[i]))
			if (is_stranded(flow, closing, addresses))
				return true;
	return false;
}

static int close_connections(void)
{
	struct array connections = ARRAY_OF(struct connection);
	struct array addresses = ARRAY_OF(struct address);
	int error = connections_list(&connections);

	if (!error && connections.count)
		error = addresses_list(&addresses);
	for (size_t i = 0; !error && i < connections.count; i++) {
		const struct connection *connection = array_at(&connections, i);

		if (must_close(&connection->flow, &addresses))
			error = connection_close(connection);
	}
	array_free(&addresses);
	array_free(&connections);
	return error;
}

void stranded_note_address(const struct address *address)
{
	array_add(&lost, address);
}

void stranded_close(void)
{
	size_t count = lost.count;
	int error;

	for (size_t i = 0; i < CLOSING_KINDS; i++)
		count += facts_count(state_of_kind(closing_kinds[i]));
	if (!count)
		return;
	error = close_connections();
	if (error)
		log_limited("cannot close stranded sockets, which takes "
			    "CONFIG_INET_DIAG_DESTROY: %s",
			    strerror(-error));
	stranded_forget();
}

void stranded_forget(void)
{
	array_free(&lost);
	for (size_t i = 0; i < CLOSING_KINDS; i++)
		state_remove_kind(closing_kinds[i]);
}
