#include "daemon/linux/bpf/pins.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <linux/magic.h>

#include "daemon/linux/linux.h"
#include "daemon/server/log.h"

/* A symbolic link to the version, since this file system has no plain files. */
#define VERSION_LINK "layout"
#define BPFFS_LINK "bpffs"
#define UNFINISHED "unfinished"
/* iptables has 512 bytes for a pin's path. */
#define MAX_BPFFS_PATH 400

static const char *find_folder(struct pins *pins, const char *bpffs,
			       const char *name)
{
	struct statfs system;

	if (!realpath(bpffs, pins->path) || statfs(pins->path, &system))
		return strerror(errno);
	if ((unsigned int)system.f_type != BPF_FS_MAGIC)
		return "not in a BPF file system; mount one with `mount -t bpf bpf DIR`";

	size_t length = strlen(pins->path);

	if (length > MAX_BPFFS_PATH)
		return "the path is too long for iptables";
	snprintf(pins->path + length, sizeof(pins->path) - length, "/%s", name);
	return NULL;
}

/* Others may pass through it, for iptables, but not open it and so lock it. */
static const char *claim_folder(struct pins *pins)
{
	struct stat status;

	if (mkdir(pins->path, 0711) && errno != EEXIST)
		return strerror(errno);
	pins->fd = open(pins->path,
			O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
	if (pins->fd < 0 || fstat(pins->fd, &status))
		return strerror(errno);
	if (status.st_uid != geteuid() || status.st_mode & (S_IWGRP | S_IWOTH))
		return "others can write to the daemon's folder there; remove that";
	if (flock(pins->fd, LOCK_EX | LOCK_NB))
		return "another netutilsd is using it";
	return NULL;
}

static bool check_version(struct pins *pins, const char *layout)
{
	char version[16] = "";

	pins->fresh = !symlinkat(layout, pins->fd, VERSION_LINK);
	if (readlinkat(pins->fd, VERSION_LINK, version, sizeof(version) - 1) <
	    0) {
		log_line("%s: %s", pin_path(pins, VERSION_LINK),
			 strerror(errno));
		return false;
	}
	if (!strcmp(version, layout))
		return true;
	log_line(
		"%s: the maps have layout %s, and this daemon reads layout %s; to start from zero, remove the folder",
		pins->path, version, layout);
	return false;
}

bool pins_open(struct pins *pins, const char *bpffs, const char *name,
	       const char *layout)
{
	pins->fd = -1;

	const char *fault = find_folder(pins, bpffs, name);

	if (!fault)
		fault = claim_folder(pins);
	if (fault)
		log_line("--bpffs %s: %s", bpffs, fault);
	if (!fault && check_version(pins, layout))
		return true;
	pins_close(pins);
	return false;
}

void pins_close(struct pins *pins)
{
	if (pins->fd >= 0)
		close(pins->fd);
	pins->fd = -1;
}

bool bpffs_noted(char bpffs[PATH_MAX])
{
	memset(bpffs, 0, PATH_MAX);
	return readlinkat(state_folder(), BPFFS_LINK, bpffs, PATH_MAX - 1) > 0;
}

int bpffs_note(const char *bpffs)
{
	unlinkat(state_folder(), BPFFS_LINK, 0);
	return symlinkat(bpffs, state_folder(), BPFFS_LINK) ? -errno : 0;
}

const char *pin_path(const struct pins *pins, const char *name)
{
	static char path[PATH_MAX + NAME_MAX];

	snprintf(path, sizeof(path), "%s/%s", pins->path, name);
	return path;
}

int pin_replace(const struct pins *pins, const char *name, int fd, gid_t group)
{
	unlinkat(pins->fd, UNFINISHED, 0);
	if (bpf_obj_pin(fd, pin_path(pins, UNFINISHED)))
		return -errno;
	if (group != (gid_t)-1 &&
	    (fchownat(pins->fd, UNFINISHED, (uid_t)-1, group, 0) ||
	     fchmodat(pins->fd, UNFINISHED, 0640, 0)))
		return -errno;
	return renameat(pins->fd, UNFINISHED, pins->fd, name) ? -errno : 0;
}

void pin_detach(const struct pins *pins, const char *name)
{
	int attachment = bpf_obj_get(pin_path(pins, name));

	if (attachment < 0)
		return;
	bpf_link_detach(attachment);
	close(attachment);
}

/* The version goes last, so that no map is ever there without it. */
int pins_remove(const struct pins *pins)
{
	DIR *folder = opendir(pins->path);
	const struct dirent *entry;

	if (!folder)
		return -errno;
	while ((entry = readdir(folder)))
		if (entry->d_type == DT_REG)
			unlinkat(pins->fd, entry->d_name, 0);
	closedir(folder);
	if (unlinkat(pins->fd, VERSION_LINK, 0) || rmdir(pins->path))
		return -errno;
	return 0;
}
