#include "netd/kernel/sysctl.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

static int open_switch(const char *name, int mode)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "/proc/sys/net/%s", name);
	return open(path, mode | O_CLOEXEC);
}

int sysctl_get_switch(const char *name, bool *on)
{
	int fd = open_switch(name, O_RDONLY), error = 0;
	char digit = '0';

	if (fd < 0)
		return -errno;
	if (read(fd, &digit, 1) < 0)
		error = -errno;
	close(fd);
	*on = digit != '0';
	return error;
}

int sysctl_set_switch(const char *name, bool on)
{
	bool was_on = false;
	int fd, error = sysctl_get_switch(name, &was_on);

	if (error || was_on == on)
		return error;
	fd = open_switch(name, O_WRONLY);
	if (fd < 0)
		return -errno;
	if (write(fd, on ? "1" : "0", 1) < 0)
		error = -errno;
	close(fd);
	return error;
}
