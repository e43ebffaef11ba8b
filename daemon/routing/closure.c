#include "daemon/routing/closure.h"

#include <netinet/in.h>
#include <string.h>

#include "daemon/kernel/nft/keys.h"
#include "daemon/model/state.h"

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

/* Whether the interface's own table ends the search for this prefix. */
static bool interface_takes(const struct fact *member,
			    const struct path *prefix)
{
	int longest = -1;
	bool taken = false;

	for_each_fact(route, state_of_network(FACT_ROUTE, member->net_id)) {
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
static bool is_closed(const struct fact *route)
{
	if (route->path.hop != HOP_THROW)
		return true;
	for_each_fact(member, state_of_network(FACT_INTERFACE, route->net_id))
		if (interface_takes(member, &route->path))
			return true;
	return false;
}

static void drop_repeats(struct array *prefixes)
{
	struct path *all = prefixes->items;
	size_t kept = 0;

	for (size_t i = 0; i < prefixes->count; i++)
		if (!kept || compare_prefixes(&all[kept - 1], &all[i]))
			all[kept++] = all[i];
	prefixes->count = kept;
}

void closure_of(uint32_t net_id, struct array *prefixes)
{
	for_each_fact(route, state_of_network(FACT_ROUTE, net_id)) {
		struct path prefix = route->path;

		if (route->table != TABLE_OF_INTERFACE)
			continue;
		prefix.hop = is_closed(route) ? HOP_PROHIBIT : HOP_THROW;
		memset(prefix.gateway, 0, sizeof(prefix.gateway));
		array_add(prefixes, &prefix);
	}
	if (!prefixes->count) {
		array_add(prefixes, &(struct path){ .hop = HOP_PROHIBIT,
						    .family = AF_INET });
		array_add(prefixes, &(struct path){ .hop = HOP_PROHIBIT,
						    .family = AF_INET6 });
	}
	array_sort(prefixes, compare_prefixes);
	drop_repeats(prefixes);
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
	nft_keys_from(walk->keys, address, walk->address_size,
		      walk->depth &&
			      walk->open[walk->depth - 1]->hop == HOP_PROHIBIT);
}

/* Leaves each prefix that does not hold `next`, or all if that is NULL. */
static void leave_prefixes(struct walk *walk, const struct path *next)
{
	uint8_t after[NFT_KEY_BYTES];

	while (walk->depth) {
		const struct path *last = walk->open[walk->depth - 1];

		if (next && prefix_covers(last, next))
			return;
		walk->depth--;
		if (find_address_after(last, after))
			go_on_from(walk, after);
	}
}

void closure_ranges(const struct array *prefixes, int family,
		    struct array *keys)
{
	struct walk walk = { .address_size = sizeof(struct in6_addr),
			     .keys = keys };

	if (family == AF_INET)
		walk.address_size = sizeof(struct in_addr);
	for (size_t i = 0; i < prefixes->count; i++) {
		const struct path *prefix = array_at(prefixes, i);

		if (prefix->family != family)
			continue;
		leave_prefixes(&walk, prefix);
		walk.open[walk.depth++] = prefix;
		go_on_from(&walk, prefix->destination);
	}
	leave_prefixes(&walk, NULL);
	keys->failed |= prefixes->failed;
}
