/* The folder and the file that hold the daemon's state. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/linux.h"
#include "daemon/server/folder.h"
#include "daemon/server/log.h"

#define FILE_NAME "routing"
#define NEW_FILE_NAME "routing.new"

static int folder_fd = -1;

bool kernel_open(const char *folder)
{
	const char *fault = own_folder_open(folder, 0700, &folder_fd);
	int lock;

	if (!fault)
		fault = own_folder_lock(folder_fd, "lock", &lock);
	if (fault)
		log_line("%s: cannot keep the state there: %s", folder, fault);
	return !fault && log_step("start the workers", workers_start());
}

int state_folder(void)
{
	return folder_fd;
}

FILE *state_read(void)
{
	int fd = openat(folder_fd, FILE_NAME, O_RDONLY | O_CLOEXEC);

	return fd < 0 ? NULL : fdopen(fd, "r");
}

static int write_all(int fd, size_t offset, const char *bytes, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t written = pwrite(fd, bytes + done, size - done,
					 (off_t)(offset + done));

		if (written < 0)
			return -errno;
		done += (size_t)written;
	}
	return 0;
}

/*
 * There is no fsync(). What write() has taken outlives the process, and a power
 * cut, which may lose the last lines, takes the kernel's rules with it too.
 */
int state_write_at(size_t offset, const char *bytes, size_t size)
{
	int fd = openat(folder_fd, FILE_NAME, O_WRONLY | O_CLOEXEC), error;

	if (fd < 0)
		return -errno;
	error = write_all(fd, offset, bytes, size);
	close(fd);
	return error;
}

/* This one is synced, or a power cut could leave the name with an empty file. */
int state_replace(const char *bytes, size_t size)
{
	int fd = openat(folder_fd, NEW_FILE_NAME,
			O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600),
	    error;

	if (fd < 0)
		return -errno;
	error = write_all(fd, 0, bytes, size);
	if (!error && (fsync(fd) || renameat(folder_fd, NEW_FILE_NAME,
					     folder_fd, FILE_NAME)))
		error = -errno;
	if (error)
		unlinkat(folder_fd, NEW_FILE_NAME, 0);
	close(fd);
	return error;
}
