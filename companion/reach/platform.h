/* The platform's chains, routing tables and networks, which rule files do not name. */
#ifndef COMPANION_REACH_PLATFORM_H
#define COMPANION_REACH_PLATFORM_H

#include <stdbool.h>

/* The kernel's, and one or two of each family of netd's. NULL ends the list. */
extern const char *const platform_chains[];

/* Whether the chain is the kernel's, or named as netd names its own. */
bool platform_owns_chain(const char *name);

/* By the text of a request's `table` or `net-id`. */
bool platform_owns_table(const char *table);
bool platform_owns_network(const char *net_id);

#endif
