/* Whether the kernel has what accounting needs. */
#ifndef NETD_TRAFFIC_SUPPORT_H
#define NETD_TRAFFIC_SUPPORT_H

#include <stdbool.h>

/* Logs the first thing that is missing, with the option that provides it. */
bool kernel_supports_traffic(void);

/* False for IPv6 on a kernel without it, which then needs no rules. */
bool kernel_has_family(int family);

#endif
