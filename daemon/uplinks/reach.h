/* What a network's links, addresses and routes allow, before any probe. */
#ifndef DAEMON_UPLINKS_REACH_H
#define DAEMON_UPLINKS_REACH_H

#include "base/array.h"
#include "daemon/uplinks/choice.h"

struct reach {
	enum health health; /* up to HEALTH_CHECKING */
	const char *reason;
	uint64_t setup; /* a hash of its ways out and its name servers */
};

/* `addresses` are those of every link. */
struct reach reach_of(uint32_t net_id, const struct array *addresses);

#endif
