/*
 * A fixed number of places, for queries that wait or for connections. When all are taken,
 * whoever holds the most gives one up, so no client can keep another out. No I/O.
 */
#ifndef DAEMON_HELPERS_PLACES_H
#define DAEMON_HELPERS_PLACES_H

#include <stdint.h>

#include "base/array.h"

/* Places are shared out between networks, then between a network's sides, and so on. */
enum claimant_level {
	CLAIMANT_NETWORK,
	CLAIMANT_SIDE, /* 0 for this host, or else the address that a LAN asks at */
	CLAIMANT_CLIENT, /* a uid, or a client's address */
	CLAIMANT_LEVELS
};

struct claimant {
	uint64_t levels[CLAIMANT_LEVELS];
};

struct place {
	struct claimant claimant;
	uint64_t since;
	void *holder;
};

struct places {
	size_t limit;
	struct array held; /* by claimant, and then the oldest first */
};

/* clang-format off */
#define PLACES(limit) { (limit), ARRAY_OF(struct place) }
/* clang-format on */

struct claimant claimant_of_user(uint32_t uid);

/* NULL while there is room. Otherwise its holder has to leave before another comes. */
const struct place *places_first_to_go(const struct places *places,
				       uint64_t now);

/* False for want of memory. */
bool places_take(struct places *places, struct claimant claimant, void *holder,
		 uint64_t now);

/* Does nothing if it has no place. */
void places_leave(struct places *places, const void *holder);

/* One of the holders, or NULL. */
void *places_any(const struct places *places);

#endif
