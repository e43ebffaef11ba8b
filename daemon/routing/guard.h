/*
 * The guard is an egress filter that keeps a uid in its secure VPN, and out of
 * others' VPNs and of restricted networks. Routing rules cannot do that alone:
 * others may delete them, and IPv4 sends a bound socket's packets even if they
 * have no route. With x_tables there is no guard, and these calls do nothing.
 */
#ifndef DAEMON_ROUTING_GUARD_H
#define DAEMON_ROUTING_GUARD_H

#include "daemon/model/state.h"

#define GUARD_TABLE "netutils_guard"

/* Writes it anew, if the changes bear on it. */
int guard_change(struct changes changes, bool *touched);

/* The same, whatever the kernel has. */
int guard_sync(void);

/* For guard.c, from guard_rules.c: these add rules to a chain of the batch. */
bool guard_is_needed(void);
void guard_add_checks(const char *chain, void (*refuse)(void));
void guard_add_tunnel_marks(const char *chain);

#endif
