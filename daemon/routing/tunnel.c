/*
 * Makes the own packets of a --vpn follow the default network. WireGuard answers from the
 * address that its peer last wrote to, so under traffic it would never leave an old uplink.
 * This table gives such a packet the default's address, and the peer then roams to that.
 */
#include <netinet/in.h>
#include <string.h>

#include <linux/netfilter.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/routing/routing.h"

/* This comes before connection tracking, which so sees only the new flow. */
#define PRIORITY (-310)

/* The preferred source of its default route, or else an address of that route's link. */
static bool find_source(const struct model *model, const struct link *link,
			uint8_t family, struct path *source)
{
	static const uint8_t none[16];
	const struct address *address = link_address(model, link, family);
	bool has_route =
		family == AF_INET && translator_named(model, link->name);

	if (!address)
		return false;
	*source = host_prefix(family, address->bytes);
	for_each_fact_of(route, model, FACT_ROUTE, network_default(model))
		has_route |= route->path.family == family &&
			     prefix_is_default(&route->path) &&
			     route->path.hop <= HOP_GATEWAY &&
			     !strcmp(route->interface, link->name);
	for_each_item(const struct host_route, each, &model->host.routes) {
		const struct fib_route *route = &each->route;

		if (route->ifindex != link->index ||
		    route->path.family != family ||
		    !prefix_is_default(&route->path))
			continue;
		if (memcmp(route->source, none, sizeof(none)) != 0)
			*source = host_prefix(family, route->source);
		return true;
	}
	return has_route;
}

static struct array other_uplinks(const struct model *model)
{
	struct array set = ARRAY_OF(struct term);

	for_each_fact(uplink, model, FACT_UPLINK)
		if (uplink->net_id != network_default(model))
			for_each_fact_of(member, model, FACT_INTERFACE,
					 uplink->net_id)
				set_add_name(&set, member->interface);
	return set;
}

/* Where the default lacks the family, the tunnel stays on the uplink that has it. */
static void follow_default(const struct model *model, uint8_t family,
			   struct array *table)
{
	struct path source;

	for_each_fact_of(member, model, FACT_INTERFACE,
			 network_default(model)) {
		const struct link *link =
			link_by_name(model, member->interface);

		if (!link || !find_source(model, link, family, &source))
			continue;
		RULE(table, "follow",
		     IF_BITS(MARK, MARK_DAEMON, MARK_PROTECTED),
		     IF_IS(PROTOCOL, IPPROTO_UDP),
		     IF_IN(OUT_NAME, other_uplinks(model)),
		     SET_SOURCE(&source));
		return;
	}
}

void plan_tunnel_table(const struct model *model, struct array *table)
{
	if (!facts_in_layer(model, LAYER_CONFIGURED)->count ||
	    !network_is_open(model, network_default(model)))
		return;
	filter_hook(table, "follow", NF_INET_LOCAL_OUT, PRIORITY,
		    HOOK_REROUTES);
	follow_default(model, AF_INET, table);
	follow_default(model, AF_INET6, table);
}
