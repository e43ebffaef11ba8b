/* Netlink dumps of the current network namespace. */
#ifndef SOAK_NETLINK_H
#define SOAK_NETLINK_H

#include "tests/soak/state.h"

#include <libmnl/libmnl.h>

/* Attributes by type. Those that the message lacks are NULL. */
struct attributes {
	const struct nlattr *of[96];
};

typedef void netlink_fn(struct state *state, const struct nlmsghdr *message);

/* Closes the sockets, which belong to the namespace that they were made in. */
void netlink_close(void);

/*
 * Sends `size` bytes as the request, or that many zeros if `request` is NULL,
 * and calls `each` with every object. Exits on an error, unless it says that
 * the kernel was built without such objects. `each` must not start a dump.
 */
void netlink_dump(struct state *state, int bus, uint16_t type,
		  const void *request, size_t size, netlink_fn *each);

/* Finds the attributes after a header of that size, and returns the header. */
const void *netlink_parse(const struct nlmsghdr *message, size_t header,
			  struct attributes *attributes);
void netlink_parse_nest(const struct nlattr *nest,
			struct attributes *attributes);

/* The value, or 0 or "" for a NULL attribute. */
uint32_t netlink_u32(const struct nlattr *attribute);
const char *netlink_string(const struct nlattr *attribute);

/* Hashes the attributes of those types. The list ends at 0. */
void netlink_hash(struct record *record, const struct attributes *attributes,
		  const uint16_t *types);
void netlink_hash_all(struct record *record,
		      const struct attributes *attributes);

#endif
