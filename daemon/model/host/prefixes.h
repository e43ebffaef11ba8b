/* The prefixes of one kind that the routers of a link have advertised, and when each last was. */
#ifndef DAEMON_MODEL_HOST_PREFIXES_H
#define DAEMON_MODEL_HOST_PREFIXES_H

#include "daemon/kernel/advertisement.h"

/* Times are by clock_now(). A free place is all zeros. */
struct heard_prefix {
	struct nat64_prefix prefix;
	uint64_t heard_at, until;
};

struct heard_prefixes {
	struct heard_prefix each[ADVERTISEMENT_MAX_PREFIXES];
};

/* If there is no room, the one that has been silent for longest gives way. */
void prefixes_hear(struct heard_prefixes *heard,
		   const struct advertised_prefix *advertised);

/* Forgets those whose lifetime is over, and lowers `*due` to the next such end. */
void prefixes_expire(struct heard_prefixes *heard, uint64_t *due);

/* 0 if it is not among them. */
uint64_t prefixes_heard_at(const struct heard_prefixes *heard,
			   const struct nat64_prefix *prefix);

/* The one that was advertised last. It is all zeros if there is none. */
const struct heard_prefix *prefixes_newest(const struct heard_prefixes *heard);

#endif
