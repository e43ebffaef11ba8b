#include "daemon/server/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

const char *own_folder_open(const char *path, mode_t mode, int *fd)
{
	char parent[PATH_MAX];
	struct stat status;

	snprintf(parent, sizeof(parent), "%s", path);
	/* If this fails, the next call says why. */
	mkdir(dirname(parent), 0755);
	*fd = -1;
	if (!mkdir(path, mode) || errno == EEXIST)
		*fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (*fd < 0 || fstat(*fd, &status))
		return strerror(errno);
	if (status.st_uid != geteuid() || status.st_mode & (S_IWGRP | S_IWOTH))
		return "others can write to it; chown it, and chmod go-w";
	return NULL;
}

/* It takes a file that only we can open: anyone who can read a folder can lock it. */
const char *own_folder_lock(int fd, const char *name, int *lock)
{
	*lock = openat(fd, name, O_RDONLY | O_CREAT | O_CLOEXEC, 0600);
	if (*lock < 0)
		return strerror(errno);
	if (!flock(*lock, LOCK_EX | LOCK_NB))
		return NULL;
	close(*lock);
	*lock = -1;
	return "another netutilsd is using it";
}
