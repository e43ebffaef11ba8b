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

/* Moves it with all its threads. The kernel can take some milliseconds for that. */
int process_move(const struct process *process, const char *folder);

struct bpf_object;

/* Takes over the selections in the object's map, and one that is outside --cgroup. */
int selections_start(const struct bpf_object *object);
void selection_adopt(const char *folder, uint64_t id);

/* Removes those that have no process. */
void selections_sweep(int map);

int cgroup_find_id(const char *folder, uint64_t *id);

/* These are for the selections outside --cgroup. The first finds where cgroup2 is mounted. */
bool outside_find_root(char root[PATH_MAX]);
int outside_attach(const struct bpf_object *object, const char *folder,
		   uint64_t id);
void outside_detach(const char *folder, uint64_t id);
void outside_forget(uint64_t id);
void outside_for_each(void (*visit)(const char *folder, uint64_t id));

#endif
