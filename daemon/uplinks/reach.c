#include "daemon/uplinks/reach.h"

#include <string.h>
#include <sys/socket.h>

#include "base/hash.h"
#include "daemon/kernel/links.h"
#include "daemon/model/advertised.h"
#include "daemon/model/followed.h"
#include "daemon/model/names.h"
#include "daemon/model/translators.h"

static void reach_at_least(struct reach *reach, enum health health)
{
	if (reach->health < health)
		reach->health = health;
}

/* IPv6 addresses come and go on one network, so they are no part of the setup. */
static void take_route(struct reach *reach, const struct path *path,
		       const struct link *link, const struct array *addresses)
{
	if (!prefix_is_default(path) ||
	    (path->hop != HOP_DIRECT && path->hop != HOP_GATEWAY))
		return;
	for (size_t i = 0; i < addresses->count; i++) {
		const struct address *address = array_at(addresses, i);

		if (address->link_index != link->index ||
		    address->family != path->family ||
		    !address_is_routable(address))
			continue;
		reach_at_least(reach, HEALTH_CHECKING);
		reach->setup = hash_bytes(reach->setup, path, sizeof(*path));
		if (path->family == AF_INET)
			reach->setup = hash_bytes(reach->setup, address->bytes,
						  sizeof(address->bytes));
		return;
	}
}

static void take_link(struct reach *reach, uint32_t net_id,
		      const struct link *link, const struct array *addresses)
{
	const struct advertised *advertised = advertised_on(link->name);
	const struct array *followed = followed_routes();

	reach_at_least(reach, link->carrier ? HEALTH_NO_ROUTE : HEALTH_NO_LINK);
	if (!link->carrier)
		return;
	for_each_fact(route, state_of_network(FACT_ROUTE, net_id))
		if (route->table == TABLE_OF_INTERFACE &&
		    !strcmp(route->interface, link->name))
			take_route(reach, &route->path, link, addresses);
	for (size_t i = 0; i < followed->count; i++) {
		const struct host_route *each = array_at(followed, i);

		if (each->route.ifindex == link->index)
			take_route(reach, &each->route.path, link, addresses);
	}
	if (advertised)
		reach->setup = hash_bytes(reach->setup, advertised->portal,
					  strlen(advertised->portal));
}

struct reach reach_of(uint32_t net_id, const struct array *addresses)
{
	static const char *const reasons[] = {
		[HEALTH_ABSENT] = "the interface does not exist",
		[HEALTH_NO_LINK] = "it is down or has no carrier",
		[HEALTH_NO_ROUTE] = "it lacks an address or a default route",
		[HEALTH_CHECKING] = "it has a link and a default route",
	};
	struct reach reach = { .health = HEALTH_ABSENT, .setup = HASH_START };
	struct name_service service;

	for_each_fact(member, state_of_network(FACT_INTERFACE, net_id)) {
		const struct link *link = link_by_name(member->interface);

		if (link && !translator_named(link->name))
			take_link(&reach, net_id, link, addresses);
	}
	/* A translator has no carrier of its own, but the probe may need it. */
	for_each_fact(translator, state_of_network(FACT_TRANSLATOR, net_id))
		reach.setup = hash_bytes(reach.setup, &translator->path,
					 sizeof(translator->path));
	names_of(net_id, &service);
	reach.setup = hash_bytes(reach.setup, service.servers,
				 sizeof(service.servers));
	reach.reason = reasons[reach.health];
	return reach;
}
