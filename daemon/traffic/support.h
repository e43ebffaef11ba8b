/* Whether the kernel has what accounting needs. */
#ifndef DAEMON_TRAFFIC_SUPPORT_H
#define DAEMON_TRAFFIC_SUPPORT_H

#include <stdbool.h>

/* Logs the first thing that is missing, with the option that provides it. */
bool kernel_supports_traffic(void);
/* The same for rules.h. */
bool kernel_supports_rules(void);

#endif
