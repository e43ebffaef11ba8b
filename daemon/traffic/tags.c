#include "daemon/traffic/tags.h"

#include <errno.h>
#include <sys/socket.h>

#include <bpf/bpf.h>

#include "daemon/kernel/bpf/cgroup.h"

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

int tag_set(struct maps *maps, int socket_fd, uint32_t uid, uint32_t tag)
{
	struct socket_note note = { .uid = uid, .tag = tag };
	int error = check_socket(maps, socket_fd);

	if (error)
		return error;
	return bpf_map_update_elem(maps->fd[MAP_SOCKETS], &socket_fd, &note,
				   BPF_ANY);
}

int tag_clear(struct maps *maps, int socket_fd)
{
	int error = check_socket(maps, socket_fd);

	if (error)
		return error;
	error = bpf_map_delete_elem(maps->fd[MAP_SOCKETS], &socket_fd);
	return error == -ENOENT ? 0 : error;
}
