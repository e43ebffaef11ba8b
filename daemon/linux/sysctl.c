#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/kernel/kernel.h"

static int open_setting(const char *name, const char *interface, int mode)
{
	const char *star = strchr(name, '*');
	char path[PATH_MAX];

	if (star)
		snprintf(path, sizeof(path), "/proc/sys/net/%.*s%s%s",
			 (int)(star - name), name, interface, star + 1);
	else
		snprintf(path, sizeof(path), "/proc/sys/net/%s", name);
	return open(path, mode | O_CLOEXEC);
}

int sysctl_get(const char *name, const char *interface, int *value)
{
	int fd = open_setting(name, interface, O_RDONLY), error = 0;
	char digits[16] = "";

	if (fd < 0)
		return -errno;
	if (read(fd, digits, sizeof(digits) - 1) < 0)
		error = -errno;
	close(fd);
	*value = (int)strtol(digits, NULL, 10);
	return error;
}

int sysctl_set(const char *name, const char *interface, int value)
{
	char digits[16];
	int old = 0, fd, error = sysctl_get(name, interface, &old);

	if (error || old == value)
		return error;
	fd = open_setting(name, interface, O_WRONLY);
	if (fd < 0)
		return -errno;
	snprintf(digits, sizeof(digits), "%d", value);
	if (write(fd, digits, strlen(digits)) < 0)
		error = -errno;
	close(fd);
	return error;
}
