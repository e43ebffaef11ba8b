/* The daemon's hold on the pinned maps. Calls on them return 0 or -errno. */
#ifndef DAEMON_TRAFFIC_MAPS_H
#define DAEMON_TRAFFIC_MAPS_H

#include "daemon/kernel/bpf/snapshot.h"
#include "daemon/traffic/layout.h"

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
	MAP_PLANS,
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

#endif
