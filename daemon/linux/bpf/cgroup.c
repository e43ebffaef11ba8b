#include "daemon/linux/bpf/cgroup.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <linux/magic.h>

#include "daemon/server/log.h"

int cgroup_open(const char *path)
{
	struct statfs system;
	int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd < 0) {
		log_line("--cgroup %s: %s", path, strerror(errno));
		return -1;
	}
	if (!fstatfs(fd, &system) && system.f_type == CGROUP2_SUPER_MAGIC)
		return fd;
	log_line(
		"--cgroup %s: not in a cgroup2 file system; `findmnt -t cgroup2` shows where one is",
		path);
	close(fd);
	return -1;
}

/* A cgroup's inode number is its id, cut to 32 bits on some machines. */
static bool is_attached_to(int attachment, int cgroup)
{
	struct bpf_link_info info = { 0 };
	__u32 size = sizeof(info);
	struct stat status;

	return !bpf_obj_get_info_by_fd(attachment, &info, &size) &&
	       !fstat(cgroup, &status) &&
	       (uint32_t)info.cgroup.cgroup_id == (uint32_t)status.st_ino;
}

/* An attachment that is not pinned yet dies with us, so none is ever doubled. */
int cgroup_attach(const struct pins *pins, const struct bpf_program *program,
		  int cgroup)
{
	const char *name = bpf_program__name(program);
	int attachment = bpf_obj_get(pin_path(pins, name));
	int error;

	if (attachment < 0 && attachment != -ENOENT)
		return attachment;
	if (attachment >= 0 && is_attached_to(attachment, cgroup)) {
		error = bpf_link_update(attachment, bpf_program__fd(program),
					NULL);
		close(attachment);
		return error;
	}
	if (attachment >= 0) {
		log_line("%s was on another cgroup; moving it", name);
		bpf_link_detach(attachment);
		close(attachment);
	}
	attachment = bpf_link_create(bpf_program__fd(program), cgroup,
				     bpf_program__expected_attach_type(program),
				     NULL);
	if (attachment < 0)
		return attachment;
	error = pin_replace(pins, name, attachment, (gid_t)-1);
	close(attachment);
	return error;
}

int socket_namespace(int socket_fd, uint64_t *cookie)
{
	socklen_t size = sizeof(*cookie);

	if (getsockopt(socket_fd, SOL_SOCKET, SO_NETNS_COOKIE, cookie, &size))
		return -errno;
	return 0;
}

int own_namespace(uint64_t *cookie)
{
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	int error = fd < 0 ? -errno : socket_namespace(fd, cookie);

	if (fd >= 0)
		close(fd);
	return error;
}
