#include <errno.h>
#include <sys/socket.h>

#include <bpf/bpf.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/bpf/cgroup.h"

static int check_socket(const struct maps *maps, int socket_fd)
{
	int family;
	socklen_t size = sizeof(family);
	uint64_t cookie = 0;

	if (getsockopt(socket_fd, SOL_SOCKET, SO_DOMAIN, &family, &size))
		return -errno;
	if (family != AF_INET && family != AF_INET6)
		return -EAFNOSUPPORT;

	int error = socket_namespace(socket_fd, &cookie);

	if (error)
		return error;
	return cookie == maps->shared->namespace_cookie ? 0 : -EXDEV;
}

int accounts_tag(struct maps *maps, int socket_fd,
		 const struct socket_note *note)
{
	int error = check_socket(maps, socket_fd);

	if (error)
		return error;
	if (note)
		return map_update(maps, MAP_SOCKETS, &socket_fd, note);
	return map_delete(maps, MAP_SOCKETS, &socket_fd);
}
