/* What the helper knows of each network: its name service, and its cache. */
#ifndef DAEMON_HELPERS_NETWORK_H
#define DAEMON_HELPERS_NETWORK_H

#include "daemon/helpers/cache.h"

struct network {
	struct name_service service;
	uint64_t serial; /* a new service or cache gets a new one */
	struct cache cache;
	/* The server that has answered in the first one's place, and when. */
	uint32_t stand_in;
	uint64_t stand_in_since;
	/* These are network.c's own. */
	bool is_current;
	uint64_t last_use;
};

/* 0 is the default network. It may be NULL if it has no server. It lasts until the next call. */
struct network *network_get(uint32_t net_id);

/* The same for the network that answers this name, which is NULL if it has no server. */
struct network *network_for_name(uint32_t net_id, bool by_zone,
				 const struct dns_key *key);

/* NULL if its service has changed since. */
struct network *network_by_serial(uint64_t serial);

/* Each is asked for again, before its next use. */
void networks_doubt(void);

/* Seconds, on a clock that goes on while the device sleeps. */
uint64_t network_now(void);

#endif
