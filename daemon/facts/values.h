/*
 * The values in commands and in the state. Where netd reads junk as a number,
 * these refuse it.
 */
#ifndef DAEMON_FACTS_VALUES_H
#define DAEMON_FACTS_VALUES_H

#include "base/text.h"
#include "daemon/kernel/types.h"

#define UID_MAX (UINT32_MAX - 1)

bool parse_uid(const char *word, uint32_t *uid);
bool parse_uid_range(const char *word, struct uid_range *range);

/* A decimal number of 32 bits. */
bool parse_value(const char *word, uint32_t *value);

/* NONE, NETWORK or SYSTEM. */
bool parse_permission(const char *word, uint32_t *permission);
const char *permission_name(uint32_t permission);

void text_add_address(struct text *text, int family, const void *address);

/*
 * One host's address, as the destination of a path with the longest prefix. A
 * link-local one may end in %INTERFACE.
 */
bool parse_name_server(const char *word, struct path *path);

/* Labels of letters, digits, `-` and `_`, in at most 127 characters. */
bool is_domain(const char *word);

/* ADDRESS/LENGTH. It clears the path, whose next hop is then direct. */
bool parse_destination(const char *word, struct path *path);
/* After that: an address of the same family, `unreachable` or `throw`. */
bool parse_next_hop(const char *word, struct path *path);

/* The prefix that holds an address. */
struct path prefix_of(uint8_t family, const uint8_t address[16],
		      uint8_t length);

/* The address as a prefix of its full length. */
struct path host_prefix(uint8_t family, const uint8_t address[16]);

/* Whether the prefix of `inner` lies within that of `outer`, or is the same. */
bool prefix_covers(const struct path *outer, const struct path *inner);
bool prefix_equals(const struct path *a, const struct path *b);
/* 2000::/3 is all of IPv6's internet, and some clients set IPv4's in two halves. */
bool prefix_is_default(const struct path *path);
bool prefix_is_link_local(const struct path *path); /* IPv6 only */
bool prefix_is_loopback(const struct path *path);
bool prefix_has_host_bits(const struct path *path);

/* One of 169.254.0.0/16, which a DHCP client takes while it has no lease. */
bool address_is_made_up(const struct address *address);

/* Whether it can be the source of a packet that leaves its link. */
bool address_is_routable(const struct address *address);

/* 1 to REQUESTER_SIZE - 1 printable characters, without a space. */
#define REQUESTER_SIZE 128
bool is_requester(const char *word);

#endif
