/*
 * The daemon's rules and routes in the kernel. Each carries FIB_PROTOCOL, and
 * nothing without it is listed or removed, but by fib_change_host_rules().
 */
#ifndef NETD_KERNEL_FIB_H
#define NETD_KERNEL_FIB_H

#include <net/if.h>

#include "base/array.h"
#include "netd/model/values.h"

/* Not assigned in linux/rtnetlink.h or in iproute2's rt_protos. */
#define FIB_PROTOCOL 110

/* Neither has padding, and names are filled up with 0: compare their bytes. */
struct fib_rule {
	uint32_t priority;
	uint32_t action; /* FR_ACT_* */
	uint32_t table;
	uint32_t mark, mask;
	uint32_t by_uid; /* whether `uids` counts */
	struct uid_range uids;
	char iif[IF_NAMESIZE], oif[IF_NAMESIZE];
};

struct fib_route {
	struct path path;
	uint32_t table;
	uint32_t ifindex; /* 0 for HOP_UNREACHABLE and HOP_THROW */
};

int fib_rule_compare(const void *a, const void *b);
int fib_route_compare(const void *a, const void *b);

/* Adding a rule that is there, or removing what is not, succeeds. */
int fib_change_rule(int family, const struct fib_rule *rule, bool add);
int fib_change_route(const struct fib_route *route, bool add);

/* These add to the array, and sort it. */
int fib_list_rules(int family, struct array *rules);
int fib_list_routes(int family, struct array *routes);

/* Removes, or puts back, the kernel's rules for `main` and `default`. */
int fib_change_host_rules(int family, bool add);

/* A socket's packets, as the rules see them. */
struct flow {
	uint8_t family;
	uint8_t source[16], destination[16];
	uint32_t mark, uid, bound_ifindex;
};

/* The interface by which they would leave now, or 0 if they stay in the host. */
int fib_look_up(const struct flow *flow, uint32_t *ifindex);

#endif
