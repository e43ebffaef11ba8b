/*
 * A process selects a network by moving into a cgroup `netutils-ID` below its own.
 * Its descendants start there too, and it stays a part of its service. The daemon
 * removes such a cgroup when its last process has gone.
 */
#ifndef DAEMON_MARKING_SELECTIONS_H
#define DAEMON_MARKING_SELECTIONS_H

#include <stdint.h>

#include "daemon/server/call.h"

/* Takes over those in the map. */
int selections_start(int map);

/* NET_ID_UNSET moves the process back. The caller has checked its permission. */
int selections_move(const struct peer *peer, uint32_t net_id);

/* Removes those that have no process. */
void selections_sweep(int map);

#endif
