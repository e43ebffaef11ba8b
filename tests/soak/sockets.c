#include "tests/soak/sockets.h"

#include <arpa/inet.h>
#include <err.h>
#include <poll.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

/* A forwarded handshake crosses six links. */
#define MOST_HOPS 8

union address address_of(const char *text, uint16_t port)
{
	union address address = { .ipv6 = { .sin6_port = htons(port) } };

	if (inet_pton(AF_INET, text, &address.ipv4.sin_addr) == 1)
		address.any.sa_family = AF_INET;
	else if (inet_pton(AF_INET6, text, &address.ipv6.sin6_addr) == 1)
		address.any.sa_family = AF_INET6;
	else
		errx(2, "%s is no address", text);
	return address;
}

bool address_is(int family, const uint8_t *bytes,
		const char *const texts[FAMILY_COUNT])
{
	union address address =
		address_of(texts[family == AF_INET ? IPV4 : IPV6], 0);

	if (family == AF_INET)
		return memcmp(bytes, &address.ipv4.sin_addr, 4) == 0;
	return memcmp(bytes, &address.ipv6.sin6_addr, 16) == 0;
}

int socket_open(enum site site, int domain, int type, int protocol)
{
	int fd;

	stage_enter(site);
	fd = socket(domain, type | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol);
	if (fd < 0)
		err(2, "socket");
	stage_enter(DEVICE);
	return fd;
}

void socket_set(int fd, int level, int name, int value)
{
	if (setsockopt(fd, level, name, &value, sizeof(value)) != 0)
		err(2, "cannot set the socket option %d of level %d", name,
		    level);
}

static bool is_readable(int fd, int milliseconds)
{
	struct pollfd request = { fd, POLLIN, 0 };

	return poll(&request, 1, milliseconds) > 0;
}

/* Sends a packet to the same socket, where no command reaches, and waits for it. */
static void send_last_packet(void)
{
	union address address = address_of("127.0.0.1", 0);
	socklen_t size = sizeof(address);
	int fd = socket_open(INTERNET, AF_INET, SOCK_DGRAM, 0);

	if (bind(fd, &address.any, size) != 0 ||
	    getsockname(fd, &address.any, &size) != 0 ||
	    sendto(fd, "", 1, 0, &address.any, size) != 1 ||
	    !is_readable(fd, -1))
		err(2, "cannot send a packet on a peer's loopback");
	close(fd);
}

/*
 * Each processor has one queue for the packets of all veth and loopback devices.
 * Once a packet of ours has passed through it, those before it have made a hop.
 */
static void empty_queues(void)
{
	cpu_set_t allowed, one;

	if (sched_getaffinity(0, sizeof(allowed), &allowed) != 0)
		err(2, "sched_getaffinity");
	for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++) {
		if (!CPU_ISSET(cpu, &allowed))
			continue;
		CPU_ZERO(&one);
		CPU_SET(cpu, &one);
		if (sched_setaffinity(0, sizeof(one), &one) != 0)
			err(2, "sched_setaffinity");
		for (int hop = 0; hop < MOST_HOPS; hop++)
			send_last_packet();
	}
	if (sched_setaffinity(0, sizeof(allowed), &allowed) != 0)
		err(2, "sched_setaffinity");
}

/* No clock decides that a packet is lost, so a busy machine loses none. */
bool socket_await(int fd)
{
	if (is_readable(fd, 0))
		return true;
	empty_queues();
	return is_readable(fd, 0);
}
