/* The stand-in's routes, rules, filters and connections. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/socket.h>

#include <linux/fib_rules.h>
#include <linux/rtnetlink.h>

#include "daemon/facts/values.h"
#include "tests/daemon/standin/standin.h"

static bool goes_by(const struct fib_route *route, unsigned int ifindex,
		    uint8_t family)
{
	return route->ifindex == ifindex &&
	       (!family || route->path.family == family);
}

/* As in Linux, no event tells of them. Both arrays have items that start with a route. */
void standin_drop_routes(unsigned int ifindex, uint8_t family)
{
	struct array *tables[] = { &standin->routes, &standin->main_routes };

	for (size_t i = 0; i < 2; i++)
		for (size_t j = tables[i]->count; j-- > 0;)
			if (goes_by(array_at(tables[i], j), ifindex, family))
				array_remove(tables[i], j);
}

int fib_list_routes(struct array *routes)
{
	array_append(routes, &standin->routes);
	return 0;
}

int fib_list_main(const struct array *links, struct array *routes)
{
	for_each_item(const struct host_route, route, &standin->main_routes)
		if (array_find(links, &route->route.ifindex,
			       compare_leading_u32))
			array_add(routes, route);
	return 0;
}

int fib_list_wide(struct array *routes)
{
	for_each_item(const struct host_route, route, &standin->main_routes)
		if (fib_is_wide(&route->route.path))
			array_add(routes, route);
	return 0;
}

int fib_list_tables(struct array *tables)
{
	for_each_item(const struct fib_route, route, &standin->routes)
		array_find_or_insert(tables,
				     &(struct table_use){ route->table, true },
				     compare_leading_u32);
	return 0;
}

static bool reaches_gateway(const struct fib_route *route)
{
	struct path gateway =
		host_prefix(route->path.family, route->path.gateway);

	for_each_item(const struct fib_route, other, &standin->routes)
		if (other->ifindex == route->ifindex &&
		    other->path.hop == HOP_DIRECT &&
		    other->rank != FIB_TRANSLATOR_RANK &&
		    prefix_covers(&other->path, &gateway))
			return true;
	return false;
}

static int add_route(const struct fib_route *route, bool is_on_link)
{
	const struct standin_link *link = standin_link_at(route->ifindex);

	if (route->ifindex && (!link || !link->link.up))
		return link ? -ENETDOWN : -ENODEV;
	if (route->path.hop == HOP_GATEWAY && !is_on_link &&
	    !reaches_gateway(route))
		return -ENETUNREACH;
	for (size_t i = standin->routes.count; i-- > 0;) {
		const struct fib_route *other = array_at(&standin->routes, i);

		if (other->table != route->table ||
		    other->rank != route->rank ||
		    !fib_paths_clash(&other->path, &route->path))
			continue;
		if (!route->rank)
			return -EEXIST;
		array_remove(&standin->routes, i);
	}
	array_find_or_insert(&standin->routes, route, fib_route_compare);
	return 0;
}

int fib_change_route(const struct fib_route *route, bool add)
{
	int error = standin_write();

	if (!error && !add)
		array_delete(&standin->routes, route, fib_route_compare);
	return error ? MIN(error, 0) : add ? add_route(route, false) : 0;
}

int fib_add_on_link(const struct fib_route *route)
{
	int error = standin_write();

	return error ? MIN(error, 0) : add_route(route, true);
}

int fib_list_rules(struct array *rules)
{
	array_append(rules, &standin->rules);
	return 0;
}

/* As in Linux, a request to delete fits each rule that has the selectors given, even if it has more. */
static bool fits(const struct fib_rule *asked, const struct fib_rule *rule)
{
	return asked->priority == rule->priority &&
	       asked->action == rule->action && asked->table == rule->table &&
	       (!asked->mark || asked->mark == rule->mark) &&
	       (!asked->mask || asked->mask == rule->mask) &&
	       (!asked->by_uid ||
		(rule->by_uid &&
		 !memcmp(&asked->uids, &rule->uids, sizeof(rule->uids)))) &&
	       (!*asked->iif || !strcmp(asked->iif, rule->iif)) &&
	       (!*asked->oif || !strcmp(asked->oif, rule->oif)) &&
	       (!asked->address_family ||
		(asked->is_destination == rule->is_destination &&
		 !memcmp(asked->address, rule->address,
			 sizeof(rule->address))));
}

int fib_change_rule(int family, const struct fib_rule *rule, bool add)
{
	const struct host_rule *all = standin->rules.items;
	int error = standin_write();
	size_t at = 0;

	if (error)
		return MIN(error, 0);
	for (; at < standin->rules.count &&
	       all[at].rule.priority <= rule->priority;
	     at++) {
		if (all[at].family != family ||
		    all[at].rule.priority != rule->priority ||
		    (add ? fib_rule_compare(rule, &all[at].rule) != 0
			 : !fits(rule, &all[at].rule)))
			continue;
		if (!add)
			array_remove(&standin->rules, at);
		return 0;
	}
	if (add)
		array_insert(&standin->rules, at,
			     &(struct host_rule){ *rule, (uint8_t)family, true,
						  false });
	return 0;
}

int fib_change_host_rules(int family, bool add)
{
	int error = standin->lacks_main_rule[family == AF_INET6] == add
			    ? standin_write()
			    : 0;

	if (!error)
		standin->lacks_main_rule[family == AF_INET6] = !add;
	return MIN(error, 0);
}

/* The internet is in no prefix of the tests but the default, so only such routes count. */
static const struct fib_route *default_route(uint32_t table, uint8_t family)
{
	const struct fib_route *best = NULL;

	for_each_item(const struct fib_route, route,
		      table == RT_TABLE_MAIN ? &standin->main_routes
					     : &standin->routes)
		if (route->table == table && route->path.family == family &&
		    !route->path.prefix_length &&
		    route->path.hop != HOP_THROW &&
		    (!best || route->rank < best->rank))
			best = route;
	return best;
}

const char *standin_exit(uint8_t family, const char *from, uint32_t uid)
{
	const struct fib_route *route = NULL;
	bool has_jumped = false;
	int forwards = 0;

	sysctl_get(family == AF_INET ? "ipv4/conf/*/forwarding"
				     : "ipv6/conf/*/forwarding",
		   from, &forwards);
	if (strcmp(from, "lo") != 0 && !forwards)
		return NULL;
	for_each_item(const struct host_rule, each, &standin->rules) {
		const struct fib_rule *rule = &each->rule;

		if (route || each->family != family || rule->mark ||
		    *rule->oif || rule->address_family || rule->skips_default ||
		    (*rule->iif && strcmp(rule->iif, from) != 0) ||
		    (rule->by_uid &&
		     (uid < rule->uids.first || uid > rule->uids.last)))
			continue;
		if (rule->priority > FIB_PRIORITY_MAIN && !has_jumped)
			break;
		has_jumped |= rule->target;
		if (rule->action == FR_ACT_UNREACHABLE)
			return NULL;
		route = default_route(rule->table, family);
	}
	if (!route && !standin->lacks_main_rule[family == AF_INET6])
		route = default_route(RT_TABLE_MAIN, family);
	return route && route->ifindex
		       ? standin_link_at(route->ifindex)->link.name
		       : NULL;
}

int fib_look_up(const struct flow *flow, uint32_t *ifindex)
{
	const char *name = standin_exit(flow->family, "lo", flow->uid);

	*ifindex = name ? standin_link(name)->link.index : 0;
	return name ? 0 : -ENETUNREACH;
}

enum filter_support filter_support(void)
{
	return standin->filter;
}

static int replace(struct array *held, const struct array *new)
{
	int error = standin_write();

	if (!error) {
		array_free(held);
		array_append(held, new);
	}
	return MIN(error, 0);
}

int filter_write(enum filter_table table, bool is_locked,
		 const struct array *terms)
{
	if (is_locked ? standin->filter != FILTER_NFTABLES_WITH_LOCKS
		      : !standin->filter && !filter_tables[table].has_fallback)
		abort();
	if (!standin->filter && standin->lock_is_held)
		return -EWOULDBLOCK;
	return replace(&standin->tables[table][is_locked], terms);
}

/* With nf_tables only the difference is written, so a wrong `old` fails. */
int marks_write(const struct array *old, const struct array *new)
{
	if (!standin->filter && standin->lock_is_held)
		return -EWOULDBLOCK;
	if (standin->filter && old && !array_equals(old, &standin->marks) &&
	    !standin->has_crashed)
		return -ENOENT;
	return replace(&standin->marks, new);
}

int fallback_remove(unsigned int milliseconds)
{
	(void)milliseconds;
	return standin->filter ? 0
			       : replace(&standin->marks, &(struct array){ 0 });
}

int xtables_lock(unsigned int milliseconds)
{
	(void)milliseconds;
	return standin->lock_is_held ? -EWOULDBLOCK : 0;
}

void xtables_unlock(void)
{
}

int connections_list(struct array *connections)
{
	array_append(connections, &standin->connections);
	return 0;
}

int conntrack_list(bool only_translated, struct array *flows)
{
	for_each_item(const struct masqueraded, flow, &standin->flows)
		if (flow->has_nat || !only_translated)
			array_add(flows, flow);
	return 0;
}

static int forget(struct array *items, const void *item)
{
	for (size_t i = items->count; i-- > 0;)
		if (!memcmp(array_at(items, i), item, items->item_size))
			array_remove(items, i);
	return 0;
}

int connection_close(const struct connection *connection)
{
	return forget(&standin->connections, connection);
}

int conntrack_forget(const struct masqueraded *flow)
{
	return forget(&standin->flows, flow);
}

void challenge_client(const struct masqueraded *flow)
{
	(void)flow;
}

int routers_solicit(unsigned int ifindex, const uint8_t router[16])
{
	struct standin_link *each = standin_link_at(ifindex);

	if (each)
		each->solicitations += *router == 0xff;
	return each ? 0 : -ENODEV;
}
