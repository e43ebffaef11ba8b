#include "daemon/model/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/server/log.h"

static int folder = -1;

static const char *claim_folder(int fd)
{
	struct stat status;

	if (fd < 0 || fstat(fd, &status))
		return strerror(errno);
	if (status.st_uid != geteuid() || status.st_mode & (S_IWGRP | S_IWOTH))
		return "others can write to it; chown it, and chmod go-w";
	return NULL;
}

/* A file that only we can open: anyone who can read a folder can lock it. */
static const char *lock_folder(int fd)
{
	int lock = openat(fd, "lock", O_RDWR | O_CREAT | O_CLOEXEC, 0600);

	if (lock >= 0 && !flock(lock, LOCK_EX | LOCK_NB))
		return NULL;
	return errno == EWOULDBLOCK ? "another netutilsd is using it"
				    : strerror(errno);
}

static int make_folder(const char *path, mode_t mode)
{
	char parent[PATH_MAX];

	snprintf(parent, sizeof(parent), "%s", path);
	/* If this fails, the next call says why. */
	mkdir(dirname(parent), 0755);
	if (mkdir(path, mode) && errno != EEXIST)
		return -1;
	return open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

const char *own_folder_open(const char *path, mode_t mode, int *fd)
{
	*fd = make_folder(path, mode);
	return claim_folder(*fd);
}

int state_folder_open(const char *path)
{
	int fd;
	const char *fault = own_folder_open(path, 0700, &fd);

	if (!fault)
		fault = lock_folder(fd);
	if (fault)
		log_line("%s: cannot keep the state there: %s", path, fault);
	else
		folder = fd;
	return folder;
}

int state_folder(void)
{
	return folder;
}
