/*
 * The daemon's routing rules in the kernel. Each carries FIB_PROTOCOL. Only
 * fib_change_host_rules() touches a rule without it.
 */
#ifndef NETD_KERNEL_RULES_H
#define NETD_KERNEL_RULES_H

#include <net/if.h>
#include <stdint.h>

#include "base/array.h"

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
	char iif[IF_NAMESIZE], oif[IF_NAMESIZE];
};

int fib_rule_compare(const void *a, const void *b);

/* Adding a rule that is there, or removing one that is not, succeeds. */
int fib_change_rule(int family, const struct fib_rule *rule, bool add);

/* Adds the daemon's rules to the array, and sorts it. */
int fib_list_rules(int family, struct array *rules);

/* Removes, or puts back, the kernel's rules for `main` and `default`. */
int fib_change_host_rules(int family, bool add);

#endif
