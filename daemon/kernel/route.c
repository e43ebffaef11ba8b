/* Behind a real default route, which may then stand in the same table. */
#include "daemon/kernel/route.h"

#include <netinet/in.h>
#include <string.h>
#include <sys/socket.h>

#include <linux/fib_rules.h>

#define DEFAULT_THROW_METRIC 100000
/* Unlike a throw route's, so that one can replace the other without a gap. */
#define PROHIBIT_METRIC 2000

const struct fib_rule fib_exclusive_rule = { .priority =
						     FIB_PRIORITY_UNREACHABLE,
					     .action = FR_ACT_UNREACHABLE };

int path_compare(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct path));
}

int fib_route_compare(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct fib_route));
}

int fib_rule_compare(const void *a, const void *b)
{
	const struct fib_rule *left = a, *right = b;

	if (left->priority != right->priority)
		return left->priority < right->priority ? -1 : 1;
	if (left->table != right->table)
		return left->table < right->table ? -1 : 1;
	return memcmp(a, b, sizeof(*left));
}

/* The global addresses of IPv6 are 2000::/3, so a half of them is a /4. */
bool fib_is_wide(const struct path *prefix)
{
	return prefix->prefix_length <= (prefix->family == AF_INET ? 1 : 4);
}

bool fib_is_closure_table(uint32_t table)
{
	return table >= FIB_FIRST_CLOSURE_TABLE &&
	       table <= FIB_LAST_CLOSURE_TABLE;
}

size_t address_size(int family)
{
	return family == AF_INET ? sizeof(struct in_addr)
				 : sizeof(struct in6_addr);
}

uint32_t fib_metric(const struct path *path)
{
	if (path->hop == HOP_THROW && !path->prefix_length)
		return DEFAULT_THROW_METRIC;
	return path->hop == HOP_PROHIBIT ? PROHIBIT_METRIC : 0;
}

bool fib_may_repeat(const struct path *path)
{
	return path->hop == HOP_DIRECT && path->family == AF_INET6 &&
	       path->destination[0] == 0xfe &&
	       (path->destination[1] & 0xc0) == 0x80;
}

bool fib_paths_clash(const struct path *a, const struct path *b)
{
	return a->family == b->family && a->prefix_length == b->prefix_length &&
	       !memcmp(a->destination, b->destination,
		       sizeof(a->destination)) &&
	       fib_metric(a) == fib_metric(b) &&
	       !(fib_may_repeat(a) && fib_may_repeat(b));
}
