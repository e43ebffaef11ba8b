/* What a router advertisement says of name servers, portals and prefixes. No I/O. */
#ifndef DAEMON_KERNEL_ADVERTISEMENT_H
#define DAEMON_KERNEL_ADVERTISEMENT_H

#include <netinet/in.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "daemon/kernel/nat64.h"

#define ADVERTISEMENT_MAX_SERVERS 8
#define ADVERTISEMENT_MAX_PREFIXES 8
#define ADVERTISEMENT_URL_SIZE 512
#define SUBNET_BITS 64

/* How often a host asks for an advertisement, and at what intervals, by RFC 4861. */
#define SOLICITATIONS 3
#define SOLICITATION_MS 4000

struct advertised_server {
	struct in6_addr address;
	uint32_t lifetime; /* in seconds. 0 withdraws it */
};

struct advertised_prefix {
	struct nat64_prefix prefix;
	uint32_t lifetime; /* the same */
};

struct advertisement {
	size_t prefix_count, subnet_count;
	struct advertised_prefix
		prefixes[ADVERTISEMENT_MAX_PREFIXES]; /* of NAT64 */
	/* The link's own of SUBNET_BITS that are preferred, with that lifetime. */
	struct advertised_prefix subnets[ADVERTISEMENT_MAX_PREFIXES];
	size_t server_count;
	struct advertised_server servers[ADVERTISEMENT_MAX_SERVERS];
	/* The portal's URL, or empty. One that is_web_address() refuses is left out. */
	char portal[ADVERTISEMENT_URL_SIZE];
};

/* No router lowers it, so a packet that has it comes from the link. */
#define ON_LINK_HOPS 255

/* This helper reads the raw socket, and writes one of these to the daemon for each. */
#define ROUTERS_PROGRAM "netutilsd-routers"
#define ROUTERS_DAEMON_FD 3
#define ROUTERS_SOCKET_FD 4

struct heard_advertisement {
	uint32_t ifindex;
	struct advertisement advertisement;
};

/* Whether advertisement_read() could have made it. The daemon does not trust its helper. */
bool advertisement_is_sound(const struct advertisement *found);

/* Reads an ICMPv6 message. False if it is no well-formed advertisement. */
bool advertisement_read(const uint8_t *bytes, size_t size,
			struct advertisement *found);

#endif
