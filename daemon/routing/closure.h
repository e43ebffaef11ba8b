/*
 * A secure VPN's closure: the destinations that its users may reach only through
 * it. It follows from the facts alone, so it stands whatever the links do. No I/O.
 */
#ifndef DAEMON_ROUTING_CLOSURE_H
#define DAEMON_ROUTING_CLOSURE_H

#include "daemon/model/model.h"

/*
 * Fills an empty array of `struct path` with the VPN's prefixes, sorted by family,
 * address and length. The longest that matches decides: HOP_PROHIBIT is closed, and
 * HOP_THROW or no match is open. A family that the VPN does not route is closed.
 */
void closure_of(const struct model *model, uint32_t net_id,
		struct array *prefixes);

/* Puts other prefixes into that order. */
void closure_sort(struct array *prefixes);

/* A set for a filter, with a family's closed ranges. */
struct array closure_ranges(const struct array *prefixes, int family);

#endif
