/* Brings the kernel's rules, routes and marks into line with the plan. */
#ifndef NETD_ROUTING_SYNC_H
#define NETD_ROUTING_SYNC_H

#include <stdbool.h>

/* --exclusive. Set it before the first call. */
extern bool kernel_exclusive;

/*
 * Makes the kernel follow the state's open changes: new rules first, so that
 * traffic never lacks one. -EWOULDBLOCK means that the xtables lock is held.
 * After a failure that has `touched` the kernel, undo the changes and sync.
 */
int kernel_apply(bool *touched);

/*
 * These read what the kernel has, and change only what differs. A route that
 * the kernel does not take is logged, and left for the next sync or new route.
 */
int kernel_sync_rules(void);
int kernel_sync_routes(void);
/* Writes the chain if it may differ, or `always`. Waits as xtables_lock(). */
int kernel_sync_marks(bool always, unsigned int wait_milliseconds);

/* With an empty state: removes all that the daemon has made. */
int kernel_leave(unsigned int wait_milliseconds);

#endif
