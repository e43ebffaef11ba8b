/* The addresses that are reached by an uplink although it is not the default. */
#include <string.h>

#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/model/reach.h"

static bool is_near(const struct path *route, const struct path *address)
{
	struct path router = host_prefix(route->family, route->gateway);

	if (prefix_is_default(route))
		return route->hop == HOP_GATEWAY &&
		       prefix_equals(&router, address);
	return prefix_covers(route, address);
}

/* Two networks may use the same addresses. The default and the LANs then keep them. */
static bool is_taken(const struct model *model, const struct detour *detour)
{
	const struct link *way = link_by_name(model, detour->way);

	for_each_item(const struct host_route, each, &model->host.routes)
		if (each->route.ifindex != way->index &&
		    is_near(&each->route.path, &detour->to))
			return true;
	for_each_fact_of(route, model, FACT_ROUTE, network_default(model))
		if (is_near(&route->path, &detour->to))
			return true;
	return false;
}

static void add(const struct model *model, struct array *detours,
		const struct link *way, const struct path *to)
{
	struct detour detour = { .to = *to };

	memcpy(detour.way, way->name, sizeof(detour.way));
	for_each_item(const struct detour, known, detours)
		if (prefix_equals(&known->to, to))
			return;
	if (!prefix_is_link_local(to) && !is_taken(model, &detour))
		array_add(detours, &detour);
}

static void add_by_route(const struct model *model, struct array *detours,
			 const struct fact *member, const struct path *route)
{
	const struct link *way = link_by_name(model, member->interface);
	struct path router = host_prefix(route->family, route->gateway);

	if (!prefix_is_default(route) || route->hop > HOP_GATEWAY)
		return;
	if (route->hop == HOP_GATEWAY)
		add(model, detours, way, &router);
	for_each_fact_of(login, model, FACT_LOGIN_ADDRESS, member->net_id)
		if (login->path.family == route->family)
			add(model, detours, way, &login->path);
}

static void add_by_link(const struct model *model, struct array *detours,
			const struct fact *member)
{
	const struct link *link = link_by_name(model, member->interface);

	if (!link || !link->carrier)
		return;
	for_each_item(const struct host_route, each, &model->host.routes)
		if (each->route.ifindex == link->index)
			add_by_route(model, detours, member, &each->route.path);
	for_each_fact_of(route, model, FACT_ROUTE, member->net_id)
		if (!strcmp(route->interface, link->name))
			add_by_route(model, detours, member, &route->path);
	if (translator_named(model, link->name))
		add_by_route(model, detours, member,
			     &(struct path){ .family = AF_INET });
}

bool network_has_detours(const struct model *model, uint32_t net_id)
{
	return net_id != network_default(model) &&
	       network_has(model, net_id, FACT_UPLINK) &&
	       network_is_open(model, net_id) &&
	       network_is_open(model, network_default(model));
}

struct array reach_detours(const struct model *model)
{
	struct array detours = ARRAY_OF(struct detour);

	for_each_fact(uplink, model, FACT_UPLINK)
		if (network_has_detours(model, uplink->net_id))
			for_each_fact_of(member, model, FACT_INTERFACE,
					 uplink->net_id)
				add_by_link(model, &detours, member);
	return detours;
}
