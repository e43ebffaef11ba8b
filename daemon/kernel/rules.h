/*
 * Routing rules in the kernel. protocol.h says which are the daemon's. Only
 * fib_change_host_rules() changes any other.
 */
#ifndef DAEMON_KERNEL_RULES_H
#define DAEMON_KERNEL_RULES_H

#include <net/if.h>
#include <stdint.h>

#include "base/array.h"

struct nlmsghdr;

struct uid_range {
	uint32_t first, last;
};

/* It has no padding, and names are filled up with 0, so its bytes compare. */
struct fib_rule {
	uint32_t priority;
	uint32_t action; /* FR_ACT_* */
	uint32_t table;
	uint32_t mark, mask;
	uint32_t by_uid; /* whether `uids` counts */
	struct uid_range uids;
	/* It passes over a default route, and a route by a link of this group. */
	uint32_t skips_default, skipped_group;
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
};

/* False if the message is of no rule for IPv4 or IPv6. */
bool host_rule_read(const struct nlmsghdr *message, struct host_rule *found);

/* Adds every rule of the family to an array of `struct host_rule`. */
int host_rules_list(int family, struct array *rules);

int fib_rule_compare(const void *a, const void *b);

/* Adding a rule that is there, or removing one that is not, succeeds. */
int fib_change_rule(int family, const struct fib_rule *rule, bool add);

/* Adds the daemon's rules to the array, and sorts it. */
int fib_list_rules(int family, struct array *rules);

/* Removes, or puts back, the kernel's rules for `main` and `default`. */
int fib_change_host_rules(int family, bool add);

#endif
