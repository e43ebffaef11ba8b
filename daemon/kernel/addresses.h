/* The IP addresses of the daemon's namespace. */
#ifndef DAEMON_KERNEL_ADDRESSES_H
#define DAEMON_KERNEL_ADDRESSES_H

#include <stdint.h>

#include "base/array.h"

struct nlmsghdr;

struct address {
	unsigned int link_index;
	uint8_t family;
	uint8_t prefix_length;
	uint8_t scope; /* RT_SCOPE_* */
	uint8_t flags; /* the first eight IFA_F_* */
	uint8_t bytes[16]; /* filled up with 0 */
};

/* Whether it can be the source of a packet that leaves its link. */
bool address_is_routable(const struct address *address);

/* False if the message is of no IP address. */
bool address_read(const struct nlmsghdr *message, struct address *address);

/* Adds those of every link to the array. */
int addresses_list(struct array *addresses);

/* Adding an IPv4 address that is there, or removing one that is not, succeeds. */
int address_change_ipv4(unsigned int ifindex, const uint8_t bytes[4], bool add);

/* The same for an IPv6 address that the link only answers solicitations for. */
int address_change_proxy(unsigned int ifindex, const uint8_t bytes[16],
			 bool add);

#endif
