#include "daemon/routing/closure.h"

#include <string.h>

#define LONGEST_PREFIX 128

static int compare_prefixes(const void *a, const void *b)
{
	const struct path *left = a, *right = b;
	int order = left->family - right->family;

	if (!order)
		order = memcmp(left->destination, right->destination,
			       sizeof(left->destination));
	return order ? order : left->prefix_length - right->prefix_length;
}

void closure_sort(struct array *prefixes)
{
	array_sort_unique(prefixes, compare_prefixes);
}

/* Whether the interface's own table ends the search for this prefix. */
static bool interface_takes(const struct model *model,
			    const struct fact *member,
			    const struct path *prefix)
{
	int longest = -1;
	bool taken = false;

	for_each_fact_of(route, model, FACT_ROUTE, member->net_id) {
		const struct path *path = &route->path;

		if (route->table != TABLE_OF_INTERFACE ||
		    path->prefix_length < longest ||
		    strcmp(route->interface, member->interface) != 0 ||
		    !prefix_covers(path, prefix))
			continue;
		if (path->prefix_length > longest)
			taken = false;
		longest = path->prefix_length;
		taken |= path->hop != HOP_THROW;
	}
	return taken;
}

/* What one interface throws back, another may still take. */
static bool is_closed(const struct model *model, const struct fact *route)
{
	if (route->path.hop != HOP_THROW)
		return true;
	for_each_fact_of(member, model, FACT_INTERFACE, route->net_id)
		if (interface_takes(model, member, &route->path))
			return true;
	return false;
}

/* Each tunnel has fe80::/64, whether or not it carries IPv6. */
static bool decides_family(const struct model *model, uint32_t net_id,
			   uint8_t family)
{
	for_each_fact_of(route, model, FACT_ROUTE, net_id)
		if (route->table == TABLE_OF_INTERFACE &&
		    route->path.family == family &&
		    (!route->path.prefix_length ||
		     (route->path.hop <= HOP_GATEWAY &&
		      !prefix_is_link_local(&route->path))))
			return true;
	return false;
}

static void close_unless_routed(const struct model *model, uint32_t net_id,
				uint8_t family, struct array *prefixes)
{
	if (!decides_family(model, net_id, family))
		array_add(prefixes, &(struct path){ .hop = HOP_PROHIBIT,
						    .family = family });
}

void closure_of(const struct model *model, uint32_t net_id,
		struct array *prefixes)
{
	for_each_fact_of(route, model, FACT_ROUTE, net_id) {
		struct path prefix = route->path;

		if (route->table != TABLE_OF_INTERFACE)
			continue;
		prefix.hop = is_closed(model, route) ? HOP_PROHIBIT : HOP_THROW;
		memset(prefix.gateway, 0, sizeof(prefix.gateway));
		array_add(prefixes, &prefix);
	}
	close_unless_routed(model, net_id, AF_INET, prefixes);
	close_unless_routed(model, net_id, AF_INET6, prefixes);
	closure_sort(prefixes);
}

/* The prefixes that hold the address which the walk has come to, widest first. */
struct walk {
	const struct path *open[LONGEST_PREFIX + 1];
	size_t depth;
	size_t address_size;
	struct array *keys;
};

/* False if the prefix reaches to the last address of its family. */
static bool find_address_after(const struct path *prefix, uint8_t *address)
{
	memcpy(address, prefix->destination, sizeof(prefix->destination));
	for (unsigned int bit = prefix->prefix_length; bit-- > 0;) {
		uint8_t mask = (uint8_t)(0x80U >> bit % 8);

		address[bit / 8] ^= mask;
		if (address[bit / 8] & mask)
			return true;
	}
	return false;
}

static void go_on_from(const struct walk *walk, const uint8_t *address)
{
	set_from(walk->keys, address, walk->address_size,
		 walk->depth &&
			 walk->open[walk->depth - 1]->hop == HOP_PROHIBIT);
}

/* Leaves each prefix that does not hold `next`, or all if that is NULL. */
static void leave_prefixes(struct walk *walk, const struct path *next)
{
	uint8_t after[16];

	while (walk->depth) {
		const struct path *last = walk->open[walk->depth - 1];

		if (next && prefix_covers(last, next))
			return;
		walk->depth--;
		if (find_address_after(last, after))
			go_on_from(walk, after);
	}
}

struct array closure_ranges(const struct array *prefixes, int family)
{
	struct array keys = ARRAY_OF(struct term);
	struct walk walk = { .address_size = address_size(family),
			     .keys = &keys };

	for_each_item(const struct path, prefix, prefixes) {
		if (prefix->family != family)
			continue;
		leave_prefixes(&walk, prefix);
		walk.open[walk.depth++] = prefix;
		go_on_from(&walk, prefix->destination);
	}
	leave_prefixes(&walk, NULL);
	keys.failed |= prefixes->failed;
	return keys;
}
