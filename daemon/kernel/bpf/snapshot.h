/* Reads a whole BPF map. */
#ifndef DAEMON_KERNEL_BPF_SNAPSHOT_H
#define DAEMON_KERNEL_BPF_SNAPSHOT_H

#include <stddef.h>

/* A hash map's entries. One that stays in the map is here exactly once. */
struct snapshot {
	void *keys;
	void *values;
	size_t count;
};

/* On success the caller frees the snapshot. */
int snapshot_take(int map, struct snapshot *snapshot);
void snapshot_free(struct snapshot *snapshot);

#endif
