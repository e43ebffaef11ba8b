/* Routes and routing rules as values. */
#ifndef DAEMON_KERNEL_ROUTE_H
#define DAEMON_KERNEL_ROUTE_H

#include <net/if.h>
#include <stdbool.h>
#include <stdint.h>

/* It tells the daemon's rules and routes from the host's. No one else has it. */
#define FIB_PROTOCOL 110

/*
 * The rules of these two priorities, and the routes of these tables, keep traffic
 * from leaving by the wrong network. They claim to be the kernel's, because
 * systemd-networkd deletes all others that it did not make.
 */
#define FIB_PRIORITY_CLOSED_VPN 12500
#define FIB_PRIORITY_CLOSED_FORWARDING 18600
#define FIB_FIRST_CLOSURE_TABLE 1200000000U
#define FIB_LAST_CLOSURE_TABLE (FIB_FIRST_CLOSURE_TABLE + 65535)

#define FIB_PRIORITY_UNREACHABLE 32000
#define FIB_PRIORITY_MAIN 32766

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
	/* It is for one TOS value only, or by another family's gateway. */
	bool is_special;
	struct path sources; /* that it is for; of length 0 for all */
	int8_t preference; /* a router's: -1, 0 or 1 */
	int64_t expires_ms; /* from now. 0 is never, and below that it has expired */
};

/* A table that has routes, and whether any is the daemon's. */
struct table_use {
	uint32_t table;
	bool has_own;
};

struct uid_range {
	uint32_t first, last;
};

/* It has no padding, and names are filled up with 0, so its bytes compare. */
struct fib_rule {
	uint32_t priority;
	uint32_t action; /* FR_ACT_* */
	uint32_t table;
	uint32_t target; /* the priority that FR_ACT_GOTO leads to */
	uint32_t mark, mask;
	uint32_t by_uid; /* whether `uids` counts */
	struct uid_range uids;
	/* It passes over a default route, and a route by a link of this group. */
	uint32_t skips_default, skipped_group;
	/* Or 0 for all. With IPPROTO_TCP it passes over a socket that has no source port yet. */
	uint32_t protocol;
	char iif[IF_NAMESIZE], oif[IF_NAMESIZE];
	/* Unless this is 0, it is for one address, and in that family only. */
	uint32_t address_family;
	uint32_t is_destination; /* or else that address is the source */
	uint8_t address[16];
};

/* Anyone's rule. Selectors that the daemon does not use are left out. */
struct host_rule {
	struct fib_rule rule;
	uint8_t family;
	bool is_own;
	bool is_inverted;
};

/* The rule that ends Android's list. */
extern const struct fib_rule fib_exclusive_rule;

int path_compare(const void *a, const void *b);
int fib_route_compare(const void *a, const void *b);
int fib_rule_compare(const void *a, const void *b);
bool fib_is_closure_table(uint32_t table);

/* Whether a route to it is a default route, or a half of one as VPN clients make. */
bool fib_is_wide(const struct path *prefix);
size_t address_size(int family);

/* The metric of a route that is no copy. 0 leaves it to the kernel. */
uint32_t fib_metric(const struct path *path);

/* Each interface of the local network has fe80::/64, in the one table. */
bool fib_may_repeat(const struct path *path);

/* Whether the kernel would refuse to hold both in one table. */
bool fib_paths_clash(const struct path *a, const struct path *b);

#endif
