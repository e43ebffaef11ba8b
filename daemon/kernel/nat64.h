/* The prefix under which a NAT64 gateway has the IPv4 internet. No I/O. */
#ifndef DAEMON_KERNEL_NAT64_H
#define DAEMON_KERNEL_NAT64_H

#include <stdbool.h>
#include <stdint.h>

/* It has no padding, and the bits past its length are 0. A length of 0 is none. */
struct nat64_prefix {
	uint8_t length;
	uint8_t bytes[16];
};

bool nat64_prefix_equals(const struct nat64_prefix *a,
			 const struct nat64_prefix *b);

/* False unless RFC 6052 allows the length, and the address is one for unicast routing. */
bool nat64_prefix_make(const uint8_t address[16], unsigned int length,
		       struct nat64_prefix *prefix);

/* From an address that a DNS64 server gives for ipv4only.arpa (RFC 7050). */
bool nat64_prefix_discover(const uint8_t address[16],
			   struct nat64_prefix *prefix);

#endif
