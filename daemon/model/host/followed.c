/* What other programs have set up on the links that the daemon has to know about. */
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include <linux/rtnetlink.h>

#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"

/* The kernel rounds a route's remaining time down. */
#define EXPIRY_MARGIN_MS 50
/* Some DHCP clients delete the default route and add it again, at each renewal. */
#define GRACE_MS 1000

static int compare_routes(const void *a, const void *b)
{
	const struct host_route *left = a, *right = b;
	struct path prefixes[] = { left->route.path, right->route.path };
	int order;

	if (left->route.ifindex != right->route.ifindex)
		return left->route.ifindex < right->route.ifindex ? -1 : 1;
	prefixes[0].hop = prefixes[1].hop;
	order = memcmp(&prefixes[0], &prefixes[1],
		       offsetof(struct path, gateway));
	if (order)
		return order;
	if (!left->sources.prefix_length != !right->sources.prefix_length)
		return left->sources.prefix_length ? 1 : -1;
	if (left->metric != right->metric)
		return left->metric < right->metric ? -1 : 1;
	order = right->preference - left->preference;
	return order ? order : fib_route_compare(&left->route, &right->route);
}

/* Its link has no other default route of the family, and still reaches its gateway. */
static bool leaves_gap(const struct host *host, const struct fib_route *old)
{
	static const uint8_t none[sizeof(old->source)];
	struct path gateway =
		prefix_of(old->path.family, old->path.gateway, 128);
	bool is_reached = false;

	if (old->path.prefix_length || old->path.hop != HOP_GATEWAY)
		return false;
	for_each_item(const struct host_route, each, &host->routes) {
		const struct fib_route *new = &each->route;

		if (new->ifindex != old->ifindex ||
		    !prefix_covers(&new->path, &gateway))
			continue;
		if (!new->path.prefix_length)
			return false;
		is_reached |= !memcmp(old->source, none, sizeof(none)) ||
			      !memcmp(old->source, new->source, sizeof(none));
	}
	return is_reached;
}

static uint64_t end_of_grace(const struct host *host,
			     const struct fib_route *route)
{
	for_each_item(const struct leftover, known, &host->leftovers)
		if (!fib_route_compare(&known->route, route))
			return known->until;
	return clock_now() + GRACE_MS;
}

static void keep_leftovers(struct host *host, const struct array *old_routes)
{
	struct array kept = ARRAY_OF(struct leftover);

	for_each_item(const struct host_route, old, old_routes) {
		struct leftover one = { old->route,
					end_of_grace(host, &old->route) };

		if (leaves_gap(host, &old->route) &&
		    !time_has_come(one.until, &host->routes_due) &&
		    array_add(&kept, &one))
			array_add(&host->routes, old);
	}
	array_swap(&kept, &host->leftovers);
	array_free(&kept);
}

/*
 * A route for some sources is followed as one for all, if its link has an address among them.
 * Where the link has others too, the copy names that address as its source.
 */
static bool widen(const struct host *host, struct host_route *route)
{
	const struct address *inside = NULL;
	bool has_others = false;

	for_each_item(const struct address, each, &host->addresses) {
		struct path own = host_prefix(each->family, each->bytes);

		if (each->link_index != route->route.ifindex ||
		    each->family != route->sources.family)
			continue;
		if (!prefix_covers(&route->sources, &own))
			has_others = true;
		else if (!inside || inside->flags & IFA_F_DEPRECATED)
			inside = each;
	}
	if (inside && has_others)
		memcpy(route->route.source, inside->bytes,
		       sizeof(route->route.source));
	return inside;
}

bool link_has_ipv4(const struct host *host, unsigned int ifindex)
{
	for_each_item(const struct address, address, &host->addresses)
		if (address->link_index == ifindex &&
		    address->family == AF_INET && !address_is_made_up(address))
			return true;
	return false;
}

/* Without a lease, dhcpcd and Avahi add a default route that leads nowhere. */
static bool lacks_lease(const struct host *host, const struct fib_route *route)
{
	return route->path.family == AF_INET && route->path.hop == HOP_DIRECT &&
	       !route->path.prefix_length &&
	       !link_has_ipv4(host, route->ifindex);
}

/* The kernel stops using a route that has expired at once, and reports that up to 30 s later. */
static int read_routes(struct host *host)
{
	struct array old = ARRAY_OF(struct host_route);
	int error = 0;

	array_swap(&old, &host->routes);
	host->routes_due = NEVER;
	if (host->followed.count)
		error = links_wait_for_kernel();
	if (host->followed.count && !error)
		error = fib_list_main(&host->followed, &host->routes);
	for (size_t i = host->routes.count; i-- > 0;) {
		struct host_route *route = array_at(&host->routes, i);

		if (route->is_special || route->expires_ms < 0 ||
		    lacks_lease(host, &route->route) ||
		    (route->sources.prefix_length && !widen(host, route)))
			array_remove(&host->routes, i);
		else if (route->expires_ms)
			host->routes_due =
				MIN(host->routes_due,
				    clock_now() + (uint64_t)route->expires_ms +
					    EXPIRY_MARGIN_MS);
	}
	keep_leftovers(host, &old);
	array_sort(&host->routes, compare_routes);
	array_free(&old);
	return error;
}

static int read_addresses(struct host *host)
{
	struct array all = ARRAY_OF(struct address);
	int error = host->watched.count ? addresses_list(&all) : 0;

	array_free(&host->addresses);
	for_each_item(const struct address, address, &all)
		if (host_watches(host, address->link_index) &&
		    address_is_routable(address))
			array_add(&host->addresses, address);
	array_free(&all);
	return host->addresses.failed ? -ENOMEM : error;
}

static void add_link(const struct model *model, struct array *indexes,
		     const char *name)
{
	const struct link *link = link_by_name(model, name);

	if (link)
		array_add(indexes, &(uint32_t){ link->index });
}

static void add_members(const struct model *model, struct array *indexes,
			enum fact_kind role)
{
	for_each_fact(fact, model, role)
		for_each_fact_of(member, model, FACT_INTERFACE, fact->net_id)
			add_link(model, indexes, member->interface);
}

/* Returns whether the set has changed. */
static bool replace_set(struct array *set, struct array *indexes)
{
	bool is_new;

	array_sort_unique(indexes, compare_leading_u32);
	is_new = !array_equals(set, indexes);
	array_free(set);
	array_append(set, indexes);
	return is_new;
}

static bool choose_links(struct model *model)
{
	struct array indexes = ARRAY_OF(uint32_t);
	bool is_new;

	add_members(model, &indexes, FACT_FOLLOW);
	for_each_fact(share, model, FACT_SHARE)
		add_link(model, &indexes, share->interface);
	is_new = replace_set(&model->host.followed, &indexes);

	add_members(model, &indexes, FACT_UPLINK);
	add_members(model, &indexes, FACT_VALIDATE);
	add_members(model, &indexes, FACT_CLAT);
	add_members(model, &indexes, FACT_TRANSLATOR);
	/* The filter closes a LAN's addresses and a tunnel's to the other networks. */
	if (facts_count(model, FACT_SHARE) || facts_count(model, FACT_NAT) ||
	    has_secure_vpn(model))
		for_each_fact(member, model, FACT_INTERFACE)
			add_link(model, &indexes, member->interface);
	for_each_fact(nat, model, FACT_NAT)
		add_link(model, &indexes, nat->interface);
	is_new |= replace_set(&model->host.watched, &indexes);
	array_free(&indexes);
	return is_new;
}

int followed_refresh(struct model *model)
{
	struct host *host = &model->host;
	bool is_stale = time_has_come(host->routes_due, &host->due);
	int error;

	if (!choose_links(model) && !is_stale)
		return 0;
	host->has_changed |= is_stale;
	error = host->watched.failed || host->followed.failed
			? -ENOMEM
			: read_addresses(host);
	if (!error)
		error = read_routes(host);
	if (error)
		host->routes_due = 0;
	else
		host->due = MIN(host->due, host->routes_due);
	return error;
}

bool host_watches(const struct host *host, uint32_t ifindex)
{
	return array_find(&host->watched, &ifindex, compare_leading_u32);
}

bool interface_has_address(const struct model *model, const char *name,
			   const struct address *wanted)
{
	const struct link *link = link_by_name(model, name);

	for_each_item(const struct address, each, &model->host.addresses)
		if (link && each->link_index == link->index &&
		    each->family == wanted->family &&
		    !memcmp(each->bytes, wanted->bytes, sizeof(each->bytes)))
			return true;
	return false;
}

bool network_has_address(const struct model *model, uint32_t net_id,
			 const struct address *address)
{
	for_each_fact_of(member, model, FACT_INTERFACE, net_id)
		if (interface_has_address(model, member->interface, address))
			return true;
	return false;
}

const struct address *link_address(const struct model *model,
				   const struct link *link, int family)
{
	const struct address *found = NULL;

	for_each_item(const struct address, address, &model->host.addresses)
		if (address->link_index == link->index &&
		    address->family == family &&
		    (!found || found->flags & IFA_F_DEPRECATED))
			found = address;
	return found;
}
