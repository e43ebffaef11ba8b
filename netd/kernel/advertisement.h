/* What a router advertisement says of name servers and portals. No I/O. */
#ifndef NETD_KERNEL_ADVERTISEMENT_H
#define NETD_KERNEL_ADVERTISEMENT_H

#include <netinet/in.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ADVERTISEMENT_MAX_SERVERS 8
#define ADVERTISEMENT_URL_SIZE 512

struct advertised_server {
	struct in6_addr address;
	uint32_t lifetime; /* in seconds. 0 withdraws it */
};

struct advertisement {
	size_t server_count;
	struct advertised_server servers[ADVERTISEMENT_MAX_SERVERS];
	/* The portal's URL, or empty. One that is_web_address() refuses is left out. */
	char portal[ADVERTISEMENT_URL_SIZE];
};

/* Reads an ICMPv6 message. False if it is no well-formed advertisement. */
bool advertisement_read(const uint8_t *bytes, size_t size,
			struct advertisement *found);

#endif
