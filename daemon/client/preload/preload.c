/*
 * Stands in for socket() and connect(), as Android's libc does. A socket that
 * cannot be marked is not used: it would leave by another network.
 */
#include "daemon/client/preload/preload.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/client/lib/netutils.h"

#define EXPORTED __attribute__((visibility("default")))

static int (*next_socket)(int, int, int);
static int (*next_connect)(int, const struct sockaddr *, socklen_t);
/* Copies, as a program may clear its environment. */
static char *network, *daemon_path;

static char *copy_variable(const char *name)
{
	const char *value = getenv(name);
	char *copy = value ? strdup(value) : NULL;

	if (value && !copy)
		abort();
	return copy;
}

/* Another library's constructor may need a socket before this one has run. */
__attribute__((constructor)) static void set_up(void)
{
	if (next_socket)
		return;
	network = copy_variable(PRELOAD_NETWORK);
	daemon_path = copy_variable("NETUTILS_SOCKET");
	*(void **)&next_connect = dlsym(RTLD_NEXT, "connect");
	*(void **)&next_socket = dlsym(RTLD_NEXT, "socket");
}

static bool is_internet(int family)
{
	return family == AF_INET || family == AF_INET6;
}

static bool mark(int fd)
{
	const char *words[] = { "socket", network ? "select" : "pin", network };
	struct netutils *daemon = netutils_open(daemon_path, NETUTILS_APPS);
	bool marked = daemon && netutils_request(daemon, words, network ? 3 : 2,
						 fd, NULL, NULL) == 200;

	if (!daemon)
		errno = ENETDOWN;
	netutils_close(daemon);
	return marked;
}

EXPORTED int socket(int domain, int type, int protocol)
{
	int fd, error;

	set_up();
	fd = next_socket(domain, type, protocol);
	if (fd < 0 || !network || !is_internet(domain) || mark(fd))
		return fd;
	error = errno;
	close(fd);
	errno = error;
	return -1;
}

/* Programs call connect() again to learn how the first call went. */
static bool is_under_way(int fd)
{
	struct sockaddr_storage peer;
	socklen_t size = sizeof(int);
	int type;

	if (getsockopt(fd, SOL_SOCKET, SO_TYPE, &type, &size))
		return false;
	/* Unlike getpeername(), this answers while the SYN is out. */
	size = sizeof(peer.ss_family);
	return type == SOCK_STREAM &&
	       !getsockopt(fd, SOL_SOCKET, SO_PEERNAME, &peer, &size);
}

/* By another name, as glibc declares connect() with a union of its own. */
EXPORTED int pin_and_connect(int fd, const struct sockaddr *address,
			     socklen_t size) __asm__("connect");

int pin_and_connect(int fd, const struct sockaddr *address, socklen_t size)
{
	set_up();
	if (!network && address && size >= sizeof(address->sa_family) &&
	    is_internet(address->sa_family) && !is_under_way(fd) && !mark(fd))
		return -1;
	return next_connect(fd, address, size);
}
