/* What a network's links, addresses and routes allow. */
#include <string.h>

#include "base/hash.h"
#include "daemon/model/host/host.h"
#include "daemon/model/names.h"
#include "daemon/model/networks.h"
#include "daemon/uplinks/uplinks.h"

static void at_least(struct connectivity *found, enum health health)
{
	if (found->health < health)
		found->health = health;
}

/* IPv6 addresses come and go on one network, so they are no part of the setup. */
static void take_route(const struct model *model, struct connectivity *found,
		       const struct path *path, const struct link *link)
{
	const struct array *addresses = &model->host.addresses;

	if (!prefix_is_default(path) ||
	    (path->hop != HOP_DIRECT && path->hop != HOP_GATEWAY))
		return;
	for_each_item(const struct address, address, addresses) {
		if (address->link_index != link->index ||
		    address->family != path->family)
			continue;
		at_least(found, HEALTH_CHECKING);
		found->setup = hash_bytes(found->setup, path, sizeof(*path));
		if (path->family == AF_INET)
			found->setup = hash_bytes(found->setup, address->bytes,
						  sizeof(address->bytes));
		return;
	}
}

static void take_link(const struct model *model, struct connectivity *found,
		      uint32_t net_id, const struct link *link)
{
	const struct advertised *advertised = advertised_on(model, link->name);
	const struct array *followed = &model->host.routes;

	at_least(found, link->carrier ? HEALTH_NO_ROUTE : HEALTH_NO_LINK);
	if (!link->carrier)
		return;
	for_each_fact_of(route, model, FACT_ROUTE, net_id)
		if (route->table == TABLE_OF_INTERFACE &&
		    !strcmp(route->interface, link->name))
			take_route(model, found, &route->path, link);
	for_each_item(const struct host_route, each, followed) {
		if (each->route.ifindex == link->index)
			take_route(model, found, &each->route.path, link);
	}
	if (advertised)
		found->setup = hash_bytes(found->setup, advertised->portal,
					  strlen(advertised->portal));
}

struct connectivity connectivity_of(const struct model *model, uint32_t net_id)
{
	static const char *const reasons[] = {
		[HEALTH_ABSENT] = "the interface does not exist",
		[HEALTH_NO_LINK] = "it is down or has no carrier",
		[HEALTH_NO_ROUTE] = "it lacks an address or a default route",
		[HEALTH_CHECKING] = "it has a link and a default route",
	};
	struct connectivity found = { .health = HEALTH_ABSENT,
				      .setup = HASH_START };
	struct name_service service;

	for_each_fact_of(member, model, FACT_INTERFACE, net_id) {
		const struct link *link =
			link_by_name(model, member->interface);

		if (link && !translator_named(model, link->name))
			take_link(model, &found, net_id, link);
	}
	/* A translator has no carrier of its own, but the probe may need it. */
	for_each_fact_of(translator, model, FACT_TRANSLATOR, net_id)
		found.setup = hash_bytes(found.setup, &translator->path,
					 sizeof(translator->path));
	names_of(model, net_id, &service);
	found.setup = hash_bytes(found.setup, service.servers,
				 sizeof(service.servers));
	found.reason = reasons[found.health];
	return found;
}
