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
	const struct address *address = link_address(model, link, path->family);

	if (!address || !prefix_is_default(path) ||
	    (path->hop != HOP_DIRECT && path->hop != HOP_GATEWAY))
		return;
	at_least(found, HEALTH_CHECKING);
	found->ifindex = link->index;
	found->setup = hash_bytes(found->setup, path, sizeof(*path));
	if (path->family == AF_INET)
		found->setup = hash_bytes(found->setup, address->bytes,
					  sizeof(address->bytes));
	if (path->hop == HOP_GATEWAY && found->router_count < MAX_ROUTERS)
		found->routers[found->router_count++] = (struct neighbour){
			link->index, host_prefix(path->family, path->gateway)
		};
}

static void take_link(const struct model *model, struct connectivity *found,
		      const struct fact *member, uint8_t family)
{
	const struct link *link = link_by_name(model, member->interface);

	if (!link)
		return;
	at_least(found, link->carrier ? HEALTH_NO_ROUTE : HEALTH_NO_LINK);
	if (!link->carrier)
		return;
	if (config_find(&model->host.spent, link->name)) {
		at_least(found, HEALTH_SPENT);
		return;
	}
	for_each_fact_of(route, model, FACT_ROUTE, member->net_id)
		if (route->table == TABLE_OF_INTERFACE &&
		    route->path.family == family &&
		    !strcmp(route->interface, link->name))
			take_route(model, found, &route->path, link);
	for_each_item(const struct host_route, each, &model->host.routes)
		if (each->route.ifindex == link->index &&
		    each->route.path.family == family)
			take_route(model, found, &each->route.path, link);
}

static void take_links(const struct model *model, struct connectivity *found,
		       uint32_t net_id, uint8_t family)
{
	for_each_fact_of(member, model, FACT_INTERFACE, net_id)
		if (!translator_named(model, member->interface))
			take_link(model, found, member, family);
}

/* Translated IPv4 has the links and routers of IPv6. */
static void take_translators(const struct model *model,
			     struct connectivity *found, uint32_t net_id)
{
	for_each_fact_of(translator, model, FACT_TRANSLATOR, net_id) {
		if (!link_by_name(model, translator->name))
			continue;
		found->is_translated = true;
		found->setup = hash_bytes(found->setup, &translator->path,
					  sizeof(translator->path));
	}
	if (found->is_translated)
		take_links(model, found, net_id, AF_INET6);
}

const char *advertised_portal(const struct model *model, uint32_t net_id)
{
	for_each_fact_of(member, model, FACT_INTERFACE, net_id) {
		const struct advertised *advertised =
			advertised_on(model, member->interface);

		if (advertised && *advertised->portal)
			return advertised->portal;
	}
	return NULL;
}

struct connectivity connectivity_of(const struct model *model, uint32_t net_id,
				    uint8_t family)
{
	static const char *const reasons[] = {
		[HEALTH_ABSENT] = "the interface does not exist",
		[HEALTH_NO_LINK] = "it is down or has no carrier",
		[HEALTH_NO_ROUTE] = "it lacks an address or a default route",
		[HEALTH_SPENT] = "its plan or quota is spent",
		[HEALTH_CHECKING] = "it has a link and a default route",
	};
	const char *portal = advertised_portal(model, net_id);
	struct connectivity found = { .health = HEALTH_ABSENT,
				      .setup = HASH_START };
	struct name_service service;

	take_links(model, &found, net_id, family);
	if (family == AF_INET && found.health < HEALTH_CHECKING)
		take_translators(model, &found, net_id);
	if (portal)
		found.setup = hash_bytes(found.setup, portal, strlen(portal));
	names_of(model, net_id, &service);
	found.setup = hash_bytes(found.setup, service.servers,
				 sizeof(service.servers));
	found.reason = reasons[found.health];
	return found;
}
