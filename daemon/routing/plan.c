/* A network's routes: those of its facts, the copies of the host's, and those that close. */
#include "base/net_id.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/routing/closure.h"
#include "daemon/routing/routing.h"

/* A tunnel without an address of a family carries none of it, so its users are refused at once. */
static bool lacks_its_family(const struct model *model,
			     const struct fact *route, const struct link *link)
{
	struct fact note = *route;

	note.layer = LAYER_CONFIGURED;
	return fact_holds(model, &note) &&
	       !link_address(model, link, route->path.family);
}

/* It waits while its interface is not there, or is down and needed. */
static void add_given(const struct model *model, const struct fact *fact,
		      struct array *routes)
{
	const struct link *link = link_by_name(model, fact->interface);
	struct fib_route route = { .path = fact->path };

	if (!link)
		return;
	route.table = table_number(model, link, fact->table);
	if (fact->path.hop == HOP_DIRECT || fact->path.hop == HOP_GATEWAY)
		route.ifindex = link->index;
	if (!route.ifindex ||
	    (link->up && !lacks_its_family(model, fact, link)))
		array_add(routes, &route);
}

static void add_closure(const struct model *model, uint32_t net_id,
			struct array *routes)
{
	struct array prefixes = ARRAY_OF(struct path);

	closure_of(model, net_id, &prefixes);
	for_each_item(const struct path, prefix, &prefixes)
		array_add(routes,
			  &(struct fib_route){
				  .path = *prefix,
				  .table = FIB_FIRST_CLOSURE_TABLE + net_id });
	routes->failed |= prefixes.failed;
	array_free(&prefixes);
}

/*
 * Shared links have one table, which comes before the default network. So it must
 * get no default route, and each prefix may be in it already.
 */
static void add_local_copy(const struct model *model, struct fib_route copy,
			   struct array *routes)
{
	copy.table = table_number(model, NULL, TABLE_LOCAL_NETWORK);
	copy.rank = 1;
	for_each_item(const struct fib_route, other, routes)
		copy.rank +=
			other->rank && prefix_equals(&other->path, &copy.path);
	if (!prefix_is_default(&copy.path) && copy.rank <= FIB_LAST_RANK)
		array_add(routes, &copy);
}

/* The host's routes come in their order, so each is ranked after the one before. */
static void add_copies(const struct model *model, const struct fact *member,
		       struct array *routes)
{
	const struct link *link = link_by_name(model, member->interface);
	struct fib_route last = { 0 };

	for_each_item(const struct host_route, original, &model->host.routes) {
		struct fib_route copy = original->route;

		if (!link || link->index != copy.ifindex)
			continue;
		if (member->net_id == NET_ID_LOCAL) {
			add_local_copy(model, copy, routes);
			continue;
		}
		copy.table = table_number(model, link, TABLE_OF_INTERFACE);
		copy.rank = prefix_equals(&copy.path, &last.path)
				    ? last.rank + 1
				    : 1;
		if (copy.rank <= FIB_LAST_RANK)
			array_add(routes, &copy);
		last = copy;
	}
}

/* The link has the MTU of IPv6, so the route has to carry that of IPv4. */
static void add_translator(const struct model *model,
			   const struct fact *translator, struct array *routes)
{
	const struct link *link = link_by_name(model, translator->name);
	struct fib_route route = { .path = host_prefix(
					   AF_INET6, translator->path.gateway),
				   .rank = FIB_TRANSLATOR_RANK };

	if (!link || !link->up)
		return;
	route.table = table_number(model, link, TABLE_OF_INTERFACE);
	route.ifindex = link->index;
	array_add(routes, &route);
	route.path = (struct path){ .family = AF_INET };
	route.mtu = translator->value - TRANSLATION_BYTES;
	array_add(routes, &route);
}

/* Its rules come before the default network's. What that has a narrower route for stays open. */
static void add_refusal(const struct fact *refusal, struct array *routes)
{
	struct fib_route closing = {
		.path = { .hop = HOP_UNREACHABLE,
			  .family = refusal->value == 4 ? AF_INET : AF_INET6 },
		.table = FIB_FIRST_CLOSURE_TABLE + refusal->net_id
	};

	for (size_t i = routes->count; i-- > 0;) {
		const struct fib_route *route = array_at(routes, i);
		struct fib_route open = { prefix_of(route->path.family,
						    route->path.destination,
						    route->path.prefix_length),
					  .table = closing.table };

		open.path.hop = HOP_THROW;
		if (open.path.family == closing.path.family &&
		    !prefix_is_default(&open.path))
			array_add(routes, &open);
	}
	array_add(routes, &closing);
}

void plan_routes(const struct model *model, const struct fact *network,
		 struct array *routes)
{
	for_each_fact_of(member, model, FACT_INTERFACE, network->net_id)
		add_copies(model, member, routes);
	for_each_fact_of(route, model, FACT_ROUTE, network->net_id)
		add_given(model, route, routes);
	for_each_fact_of(translator, model, FACT_TRANSLATOR, network->net_id)
		add_translator(model, translator, routes);
	if (network->type == NETWORK_SECURE_VPN)
		add_closure(model, network->net_id, routes);
	else
		for_each_fact_of(refusal, model, FACT_REFUSED_FAMILY,
				 network->net_id)
			add_refusal(refusal, routes);
}
