/* The sockets that the daemon marks, and those that the resolver listens on. */
#include <arpa/inet.h>
#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/kernel/kernel.h"

#ifndef SO_RCVMARK
#define SO_RCVMARK 75
#endif

int socket_get_mark(int fd, uint32_t *mark)
{
	socklen_t size = sizeof(int);
	int domain;

	if (getsockopt(fd, SOL_SOCKET, SO_DOMAIN, &domain, &size) ||
	    getsockopt(fd, SOL_SOCKET, SO_MARK, mark, &size))
		return -errno;
	return domain == AF_INET || domain == AF_INET6 ? 0 : -EAFNOSUPPORT;
}

int socket_set_mark(int fd, uint32_t mark)
{
	return setsockopt(fd, SOL_SOCKET, SO_MARK, &mark, sizeof(mark)) ? -errno
									: 0;
}

int socket_make(int family, int type, uint32_t mark)
{
	int fd = socket(family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	int error = fd < 0 ? -errno : socket_set_mark(fd, mark);

	if (error && fd >= 0)
		close(fd);
	return error ? error : fd;
}

static int bind_to(int fd, const struct path *address)
{
	struct sockaddr_in ipv4 = { .sin_family = AF_INET,
				    .sin_port = htons(DNS_PORT) };
	struct sockaddr_in6 ipv6 = { .sin6_family = AF_INET6,
				     .sin6_port = htons(DNS_PORT) };

	memcpy(&ipv4.sin_addr, address->destination, sizeof(ipv4.sin_addr));
	memcpy(&ipv6.sin6_addr, address->destination, sizeof(ipv6.sin6_addr));
	if (address->family == AF_INET)
		return bind(fd, (struct sockaddr *)&ipv4, sizeof(ipv4));
	return bind(fd, (struct sockaddr *)&ipv6, sizeof(ipv6));
}

/* A datagram's mark says which network it may ask. */
static int listen_at(const struct path *address, int type, int *fd)
{
	int on = 1;

	*fd = socket(address->family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (*fd < 0 ||
	    setsockopt(*fd, IPPROTO_IP, IP_FREEBIND, &on, sizeof(on)))
		return -errno;
	if (setsockopt(*fd, SOL_SOCKET,
		       type == SOCK_DGRAM ? SO_RCVMARK : SO_REUSEADDR, &on,
		       sizeof(on)))
		return errno == ENOPROTOOPT ? -EOPNOTSUPP : -errno;
	if (bind_to(*fd, address) ||
	    (type == SOCK_STREAM && listen(*fd, SOMAXCONN)))
		return -errno;
	return 0;
}

int listener_open(const struct path *address, int fds[2])
{
	int error = listen_at(address, SOCK_DGRAM, &fds[0]);

	fds[1] = -1;
	if (!error)
		error = listen_at(address, SOCK_STREAM, &fds[1]);
	for (size_t i = 0; error && i < 2; i++)
		if (fds[i] >= 0)
			close(fds[i]);
	return error;
}
