/* The platform's firewall chains. Rule files name only the vendor's. */
#ifndef CLI_PLATFORM_H
#define CLI_PLATFORM_H

#include <stdbool.h>

/* The kernel's, and one or two of each family of netd's. NULL ends the list. */
extern const char *const platform_chains[];

/* Whether the chain is the kernel's, or named as netd names its own. */
bool platform_owns_chain(const char *name);

#endif
