/* What the files of this folder share. */
#ifndef DAEMON_LINUX_MARKING_MARKING_H
#define DAEMON_LINUX_MARKING_MARKING_H

#include <limits.h>

#include "daemon/kernel/types.h"

/*
 * The folder of the process's cgroup, which is `cgroup` or lies below that; else
 * -EOPNOTSUPP. -ESRCH: it has gone, and another user's process may have its id.
 */
int process_find_cgroup(const char *cgroup, const struct process *process,
			char folder[PATH_MAX]);

/* Moves it with all its threads. */
int process_move(const struct process *process, const char *folder);

/* Takes over the selections in the map. */
int selections_start(int map);

/* Removes those that have no process. */
void selections_sweep(int map);

#endif
