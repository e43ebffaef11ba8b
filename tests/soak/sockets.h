/* Sockets in the namespaces of a run with packets. These exit on an error. */
#ifndef SOAK_SOCKETS_H
#define SOAK_SOCKETS_H

#include "tests/soak/stage.h"

#include <netinet/in.h>

enum family {
	IPV4,
	IPV6,
	FAMILY_COUNT
};

union address {
	struct sockaddr any;
	struct sockaddr_in ipv4;
	struct sockaddr_in6 ipv6;
};

union address address_of(const char *text, uint16_t port);

/* Whether the bytes, of AF_INET or AF_INET6, are that family's text. */
bool address_is(int family, const uint8_t *bytes,
		const char *const texts[FAMILY_COUNT]);

/* The socket does not block. */
int socket_open(enum site site, int domain, int type, int protocol);
void socket_set(int fd, int level, int name, int value);

/* Whether there is something to read once all packets have gone their way. */
bool socket_await(int fd);

#endif
