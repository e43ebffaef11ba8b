/* Finds and changes the cgroup of a peer's process. */
#ifndef DAEMON_MARKING_PROCESS_H
#define DAEMON_MARKING_PROCESS_H

#include <limits.h>

#include "daemon/server/call.h"

/*
 * The folder of its cgroup, which is the daemon's or lies below that; else
 * -EOPNOTSUPP. -ESRCH: it has gone, and another user's process may have its id.
 */
int process_find_cgroup(const struct peer *peer, char folder[PATH_MAX]);

/* With all its threads. */
int process_move(const struct peer *peer, const char *folder);

#endif
