/* The routes and marks of plan.h. Its rules are in plan_rules.c. */
#include "daemon/routing/plan.h"

#include <string.h>
#include <sys/socket.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/model/followed.h"
#include "daemon/model/networks.h"
#include "daemon/model/translators.h"
#include "daemon/routing/closure.h"
#include "daemon/routing/tables.h"

bool plan_route(const struct fact *fact, struct fib_route *route)
{
	const struct link *link = link_by_name(fact->interface);

	if (!link)
		return false;
	*route = (struct fib_route){ .path = fact->path,
				     .table = table_number(link, fact->table) };
	if (fact->path.hop != HOP_DIRECT && fact->path.hop != HOP_GATEWAY)
		return true;
	route->ifindex = link->index;
	return link->up;
}

static void add_closure(struct array *routes, uint32_t net_id)
{
	struct array prefixes = ARRAY_OF(struct path);
	struct fib_route route = { .table = table_of_closure(net_id) };

	closure_of(net_id, &prefixes);
	for (size_t i = 0; i < prefixes.count; i++) {
		route.path = *(const struct path *)array_at(&prefixes, i);
		array_add(routes, &route);
	}
	routes->failed |= prefixes.failed;
	array_free(&prefixes);
}

void plan_closures(struct array *routes)
{
	for_each_fact(network, state_of_kind(FACT_NETWORK))
		if (network->type == NETWORK_SECURE_VPN)
			add_closure(routes, network->net_id);
	array_sort(routes, fib_route_compare);
}

/*
 * Shared links have one table, which comes before the default network. So it must
 * get no default route, and each prefix may be in it already.
 */
static void add_local_copy(struct array *routes, struct fib_route copy)
{
	copy.table = table_number(NULL, TABLE_LOCAL_NETWORK);
	copy.rank = 1;
	for (size_t i = 0; i < routes->count; i++) {
		const struct fib_route *other = array_at(routes, i);

		if (other->rank && other->table == copy.table &&
		    prefix_equals(&other->path, &copy.path))
			copy.rank++;
	}
	if (!prefix_is_default(&copy.path) && copy.rank <= FIB_LAST_RANK)
		array_add(routes, &copy);
}

/* The host's routes come in their order, so each is ranked after the one before. */
static void add_copies(struct array *routes)
{
	const struct array *originals = followed_routes();
	struct fib_route last = { 0 };

	for (size_t i = 0; i < originals->count; i++) {
		const struct host_route *original = array_at(originals, i);
		struct fib_route copy = original->route;
		const struct link *link = link_by_index(copy.ifindex);

		if (!link)
			continue;
		if (state_of_interface(FACT_SHARE, link->name)) {
			add_local_copy(routes, copy);
			continue;
		}
		copy.table = table_number(link, TABLE_OF_INTERFACE);
		copy.rank = 1;
		if (copy.table == last.table &&
		    prefix_equals(&copy.path, &last.path))
			copy.rank = last.rank + 1;
		if (copy.rank <= FIB_LAST_RANK)
			array_add(routes, &copy);
		last = copy;
	}
}

/* The link has the MTU of IPv6, so the route has to carry that of IPv4. */
static void add_translator(struct array *routes, const struct fact *translator)
{
	const struct link *link = link_by_name(translator->name);
	struct fib_route route = { .path = translator_ipv6(translator),
				   .rank = FIB_TRANSLATOR_RANK };

	if (!link || !link->up)
		return;
	route.table = table_number(link, TABLE_OF_INTERFACE);
	route.ifindex = link->index;
	array_add(routes, &route);
	route.path = (struct path){ .family = AF_INET };
	route.mtu = translator->value - TRANSLATION_BYTES;
	array_add(routes, &route);
}

void plan_routes(struct array *routes)
{
	struct fib_route route;

	for_each_fact(fact, state_of_kind(FACT_ROUTE))
		if (plan_route(fact, &route))
			array_add(routes, &route);
	add_copies(routes);
	for_each_fact(translator, state_of_kind(FACT_TRANSLATOR))
		add_translator(routes, translator);
	array_sort(routes, fib_route_compare);
}

/* By name, so a mark holds while its interface is away. */
void plan_marks(struct array *marks)
{
	for_each_fact(member, state_of_kind(FACT_INTERFACE)) {
		const struct fact *network = network_find(member->net_id);
		struct incoming_mark mark = { .mark = member->net_id |
						      MARK_INCOMING };

		if (!network)
			continue;
		mark.mark |= network->permission;
		memcpy(mark.interface, member->interface, IF_NAMESIZE);
		array_add(marks, &mark);
	}
}
