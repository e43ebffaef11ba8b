/* Brings the kernel's routes into line with the plan. */
#ifndef DAEMON_ROUTING_SYNC_ROUTES_H
#define DAEMON_ROUTING_SYNC_ROUTES_H

#include "daemon/model/state.h"

/*
 * A command's changes take these steps in turn, so that a VPN is never open
 * meanwhile. Each sets `touched` if it changes the kernel. After a failure, call
 * routes_sync().
 */
int routes_close_new(struct changes changes, bool *touched);
int routes_change(struct changes changes, bool *touched);
int routes_open_old(bool *touched);

/* Reads what the kernel has, and changes only what differs. */
int routes_sync(void);

/*
 * Tries again what routes_sync() could not do. The kernel finds a legacy route's
 * gateway by the rules, so call it once they are there. A route that is refused
 * again is logged, and left for the next sync or new route.
 */
int routes_sync_refused(void);

#endif
