/* Brings the kernel's rules and routes into line with the plan. */
#ifndef NETD_ROUTING_SYNC_H
#define NETD_ROUTING_SYNC_H

#include "netd/model/state.h"

/* --exclusive. Set it before the first call. */
extern bool sync_exclusive;

/*
 * Makes the kernel follow the changes, marks and forwarding included. New rules
 * come first, so that traffic never lacks one. -EWOULDBLOCK means that the
 * xtables lock is held. A failure that has `touched` the kernel needs a sync.
 */
int sync_changes(struct changes changes, bool *touched);

/* These read what the kernel has, and change only what differs. */
int sync_rules(void);
int sync_routes(void);

/*
 * Tries again what sync_routes() could not do. The kernel finds a legacy route's
 * gateway by the rules, so call it once they are there. A route that is refused
 * again is logged, and left for the next sync or new route.
 */
int sync_refused_routes(void);

/* When the state has no facts left: removes every rule and route of the daemon. */
int sync_remove_all(void);

#endif
