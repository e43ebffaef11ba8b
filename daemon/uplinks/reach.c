/* What a network's links, addresses and routes allow. */
#include <string.h>

#include "base/hash.h"
#include "daemon/model/host/host.h"
#include "daemon/model/names.h"
#include "daemon/model/networks.h"
#include "daemon/uplinks/uplinks.h"

static void reach_at_least(struct reach *reach, enum health health)
{
	if (reach->health < health)
		reach->health = health;
}

/* IPv6 addresses come and go on one network, so they are no part of the setup. */
static void take_route(const struct model *model, struct reach *reach,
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
		reach_at_least(reach, HEALTH_CHECKING);
		reach->setup = hash_bytes(reach->setup, path, sizeof(*path));
		if (path->family == AF_INET)
			reach->setup = hash_bytes(reach->setup, address->bytes,
						  sizeof(address->bytes));
		return;
	}
}

static void take_link(const struct model *model, struct reach *reach,
		      uint32_t net_id, const struct link *link)
{
	const struct advertised *advertised = advertised_on(model, link->name);
	const struct array *followed = &model->host.routes;

	reach_at_least(reach, link->carrier ? HEALTH_NO_ROUTE : HEALTH_NO_LINK);
	if (!link->carrier)
		return;
	for_each_fact_of(route, model, FACT_ROUTE, net_id)
		if (route->table == TABLE_OF_INTERFACE &&
		    !strcmp(route->interface, link->name))
			take_route(model, reach, &route->path, link);
	for_each_item(const struct host_route, each, followed) {
		if (each->route.ifindex == link->index)
			take_route(model, reach, &each->route.path, link);
	}
	if (advertised)
		reach->setup = hash_bytes(reach->setup, advertised->portal,
					  strlen(advertised->portal));
}

struct reach reach_of(const struct model *model, uint32_t net_id)
{
	static const char *const reasons[] = {
		[HEALTH_ABSENT] = "the interface does not exist",
		[HEALTH_NO_LINK] = "it is down or has no carrier",
		[HEALTH_NO_ROUTE] = "it lacks an address or a default route",
		[HEALTH_CHECKING] = "it has a link and a default route",
	};
	struct reach reach = { .health = HEALTH_ABSENT, .setup = HASH_START };
	struct name_service service;

	for_each_fact_of(member, model, FACT_INTERFACE, net_id) {
		const struct link *link =
			link_by_name(model, member->interface);

		if (link && !translator_named(model, link->name))
			take_link(model, &reach, net_id, link);
	}
	/* A translator has no carrier of its own, but the probe may need it. */
	for_each_fact_of(translator, model, FACT_TRANSLATOR, net_id)
		reach.setup = hash_bytes(reach.setup, &translator->path,
					 sizeof(translator->path));
	names_of(model, net_id, &service);
	reach.setup = hash_bytes(reach.setup, service.servers,
				 sizeof(service.servers));
	reach.reason = reasons[reach.health];
	return reach;
}
