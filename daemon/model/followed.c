#include "daemon/model/followed.h"

#include <errno.h>
#include <linux/rtnetlink.h>
#include <string.h>

#include "daemon/kernel/events.h"
#include "daemon/model/networks.h"
#include "daemon/server/loop.h"

/* The kernel rounds a route's remaining time down. */
#define EXPIRY_MARGIN_MS 50
#define LONGEST_WAIT_MS 86400000
/* Some DHCP clients delete the default route and add it again, at each renewal. */
#define GRACE_MS 1000

/* A default route that has left `main`, and is still followed. */
struct leftover {
	struct fib_route route;
	uint64_t until;
};

static struct array links = ARRAY_OF(uint32_t); /* their indexes */
static struct array routes = ARRAY_OF(struct host_route);
static struct array addresses = ARRAY_OF(struct address);
static struct array leftovers = ARRAY_OF(struct leftover);
static struct observer *observers;
static bool stale;

static void note_change(void)
{
	stale = true;
	observers_tell(observers);
}

/* The kernel stops using a route at once, and reports that up to 30 s later. */
static void on_expiry(struct timer *timer)
{
	(void)timer;
	note_change();
}

static struct timer expiry = { .expired = on_expiry };

static bool is_followed(uint32_t ifindex)
{
	const uint32_t *indexes = links.items;

	for (size_t i = 0; i < links.count; i++)
		if (indexes[i] == ifindex)
			return true;
	return false;
}

static void add_links(struct array *indexes, struct facts some)
{
	for_each_fact(fact, some) {
		const struct link *link = link_by_name(fact->interface);

		if (link)
			array_add(indexes, &(uint32_t){ link->index });
	}
}

static void list_links(struct array *indexes)
{
	for_each_fact(follow, state_of_kind(FACT_FOLLOW))
		add_links(indexes,
			  state_of_network(FACT_INTERFACE, follow->net_id));
	add_links(indexes, state_of_kind(FACT_SHARE));
}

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
	if (left->metric != right->metric)
		return left->metric < right->metric ? -1 : 1;
	order = right->preference - left->preference;
	return order ? order : fib_route_compare(&left->route, &right->route);
}

static void look_again_in(uint64_t milliseconds)
{
	if (milliseconds > LONGEST_WAIT_MS)
		milliseconds = LONGEST_WAIT_MS;
	timer_start_within(&expiry, (unsigned int)milliseconds);
}

/* Its link has no other default route of the family, and still reaches its gateway. */
static bool leaves_gap(const struct fib_route *old)
{
	static const uint8_t none[sizeof(old->source)];
	struct path gateway =
		prefix_of(old->path.family, old->path.gateway, 128);
	bool is_reached = false;

	if (old->path.prefix_length || old->path.hop != HOP_GATEWAY)
		return false;
	for (size_t i = 0; i < routes.count; i++) {
		const struct fib_route *new =
			&((const struct host_route *)array_at(&routes, i))
				 ->route;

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

static uint64_t end_of_grace(const struct fib_route *route)
{
	for (size_t i = 0; i < leftovers.count; i++) {
		const struct leftover *known = array_at(&leftovers, i);

		if (!fib_route_compare(&known->route, route))
			return known->until;
	}
	return loop_now() + GRACE_MS;
}

static void keep_leftovers(const struct array *old_routes)
{
	struct array kept = ARRAY_OF(struct leftover);
	uint64_t now = loop_now();

	for (size_t i = 0; i < old_routes->count; i++) {
		const struct host_route *old = array_at(old_routes, i);
		struct leftover one = { old->route, end_of_grace(&old->route) };

		if (one.until > now && leaves_gap(&old->route) &&
		    array_add(&kept, &one)) {
			array_add(&routes, old);
			look_again_in(one.until - now);
		}
	}
	array_swap(&kept, &leftovers);
	array_free(&kept);
}

static int read_routes(const struct array *old_routes)
{
	int error = fib_list_main(is_followed, &routes);

	for (size_t i = routes.count; i-- > 0;) {
		const struct host_route *route = array_at(&routes, i);

		if (route->is_special || route->expires_ms < 0)
			array_remove(&routes, i);
		else if (route->expires_ms)
			look_again_in((uint64_t)route->expires_ms +
				      EXPIRY_MARGIN_MS);
	}
	keep_leftovers(old_routes);
	array_sort(&routes, compare_routes);
	return error;
}

static int read_addresses(void)
{
	int error = addresses_list(&addresses);

	for (size_t i = addresses.count; i-- > 0;) {
		const struct address *address = array_at(&addresses, i);

		if (!is_followed(address->link_index) ||
		    !address_is_routable(address))
			array_remove(&addresses, i);
	}
	return error;
}

static int read_kernel(void)
{
	struct array old_routes = ARRAY_OF(struct host_route);
	int error = links.failed ? -ENOMEM : 0;

	array_swap(&old_routes, &routes);
	array_free(&addresses);
	timer_stop(&expiry);
	if (!error && links.count)
		error = links_wait_for_kernel();
	if (!error && links.count)
		error = read_routes(&old_routes);
	if (!error && links.count)
		error = read_addresses();
	array_free(&old_routes);
	return error;
}

int followed_refresh(void)
{
	struct array now = ARRAY_OF(uint32_t);
	int error = 0;

	list_links(&now);
	stale |= now.failed || now.count != links.count ||
		 (now.count && memcmp(now.items, links.items,
				      now.count * now.item_size) != 0);
	array_swap(&now, &links);
	array_free(&now);
	if (stale)
		error = read_kernel();
	stale = error != 0;
	return error;
}

const struct array *followed_routes(void)
{
	return &routes;
}

const struct array *followed_addresses(void)
{
	return &addresses;
}

void followed_observe(struct observer *observer)
{
	observers_add(&observers, observer);
}

static void link_changed(const struct link *link, enum link_event event)
{
	if (event != LINK_SETTINGS &&
	    (is_followed(link->index) ||
	     state_of_interface(FACT_SHARE, link->name)))
		note_change();
}

static void address_changed(const struct address *address, bool present)
{
	(void)present;
	if (is_followed(address->link_index))
		note_change();
}

/*
 * A route may have replaced one by another link, or have several next hops. So any
 * change in `main` counts.
 */
static void route_changed(const struct host_route *route, bool present)
{
	(void)present;
	if (links.count && route->route.table == RT_TABLE_MAIN)
		note_change();
}

int followed_start(void)
{
	static struct kernel_subscriber subscriber = {
		.link_changed = link_changed,
		.address_changed = address_changed,
		.route_changed = route_changed,
		.events_lost = note_change,
	};

	return events_subscribe(&subscriber);
}
