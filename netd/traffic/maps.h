/* The daemon's hold on the pinned maps. Calls on them return 0 or -errno. */
#ifndef NETD_TRAFFIC_MAPS_H
#define NETD_TRAFFIC_MAPS_H

#include <stddef.h>

#include "netd/traffic/layout.h"

enum map {
	MAP_STATE,
	MAP_NEAR_CLAIMS,
	MAP_LINKS,
	MAP_SOCKETS,
	MAP_TAG_ROWS,
	MAP_TAG_SHARES,
	MAP_UID_ROWS,
	MAP_SPILL_ROWS,
	MAP_UNNAMED_TOTALS,
	MAP_ALERTS,
	MAP_COUNT,
};

struct maps {
	int fd[MAP_COUNT];
	struct shared *shared;
};

/* A field that the programs may be using, whole and in order. */
#define SHARED_LOAD(field) __atomic_load_n(&(field), __ATOMIC_SEQ_CST)
#define SHARED_STORE(field, value) \
	__atomic_store_n(&(field), value, __ATOMIC_SEQ_CST)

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
