/* Routes in the kernel. protocol.h says which are the daemon's. It changes no other. */
#ifndef DAEMON_KERNEL_ROUTES_H
#define DAEMON_KERNEL_ROUTES_H

#include <stdint.h>

#include "base/array.h"

struct nlmsghdr;

enum hop {
	HOP_DIRECT,
	HOP_GATEWAY,
	HOP_UNREACHABLE,
	HOP_THROW,
	HOP_PROHIBIT /* no command can give this one */
};

/* A route's destination and next hop. It has no padding, and spare bytes are 0. */
struct path {
	uint8_t hop; /* enum hop; first, so that gateways sort after their links */
	uint8_t family;
	uint8_t prefix_length;
	uint8_t spare;
	uint8_t destination[16];
	uint8_t gateway[16];
};

/* It has no padding either, so its bytes compare. */
struct fib_route {
	struct path path;
	uint32_t table;
	uint32_t ifindex; /* 0 but for HOP_DIRECT and HOP_GATEWAY */
	/*
	 * 0 for a route that a command gave. A copy of one of the host's has a
	 * rank from 1 up, by which it comes after other routes to its prefix.
	 */
	uint32_t rank;
	uint32_t mtu; /* or 0 */
	uint8_t source[16]; /* the preferred one, or 0 */
};

#define FIB_LAST_RANK 1000
/* A translator's routes have this one. No gateway is ever found by them. */
#define FIB_TRANSLATOR_RANK (FIB_LAST_RANK + 1)
/* A copy's metric is this plus its rank. */
#define FIB_COPY_METRIC 4000

/* Anyone's route. Of several next hops it has none. */
struct host_route {
	struct fib_route route;
	uint32_t metric;
	/* RTN_*. A type that has no hop of its own has HOP_UNREACHABLE. */
	uint8_t type;
	uint8_t protocol;
	bool is_own;
	/* It is for some sources or TOS values only, or by another family's gateway. */
	bool is_special;
	int8_t preference; /* a router's: -1, 0 or 1 */
	int64_t expires_ms; /* from now. 0 is never, and below that it has expired */
};

/* False if the message is of no IP route, or of a cached one. */
bool host_route_read(const struct nlmsghdr *message, struct host_route *found);

bool fib_is_closure_table(uint32_t table);
uint8_t fib_own_protocol(uint32_t table);

int fib_route_compare(const void *a, const void *b);

/* Whether the kernel would refuse to hold both in one table. */
bool fib_paths_clash(const struct path *a, const struct path *b);

/* Removing a route that is not there succeeds. A copy replaces one of its rank. */
int fib_change_route(const struct fib_route *route, bool add);

/* Adds a route whose gateway is taken to be on its link, with no route to it. */
int fib_add_on_link(const struct fib_route *route);

/* Adds the daemon's routes to the array, and sorts it. */
int fib_list_routes(int family, struct array *routes);

/* Adds a `struct host_route` for each next hop in `main` by a link that is wanted. */
int fib_list_main(bool (*is_wanted)(uint32_t ifindex), struct array *routes);

/* A table that has routes, and whether any is the daemon's. */
struct table_use {
	uint32_t table;
	bool has_own;
};

/* Fills an empty array with the tables of both families, in their order. */
int fib_list_tables(struct array *tables);

/* A socket's packets, as the rules see them. */
struct flow {
	uint8_t family;
	uint8_t source[16], destination[16];
	uint32_t mark, uid, bound_ifindex;
};

/* The interface by which they would leave now, or 0 if they stay in the host. */
int fib_look_up(const struct flow *flow, uint32_t *ifindex);

#endif
