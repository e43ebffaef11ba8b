/*
 * Linked into a wrapper with --wrap, to run it out of memory. FAIL=N fails its
 * Nth allocation or call on a file, and FAIL=N+ those after it too. The first
 * failure makes the file SHORTAGE, so a test knows when N is past the last.
 *
 * The SELinux contexts come from files in ATTRIBUTES, so that there is
 * something to read on a machine without SELinux.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/support/renamed.h"

#define SHORTAGE "/run/scratch/shortage"
#define ATTRIBUTES "/run/scratch/attr/"

ssize_t __real_write(int fd, const void *bytes, size_t size);
int __real_wrapper_run(int argc, const char **argv);
int __real_process_exec(const char *path, const char **argv);

static unsigned long first_failure, made;
static bool lasting;

/* Before main() drops the environment. */
__attribute__((constructor)) static void read_plan(void)
{
	const char *plan = getenv("FAIL");
	char *end;

	if (!plan)
		return;
	first_failure = strtoul(plan, &end, 10);
	lasting = *end == '+';
}

static bool runs_out(void)
{
	if (!first_failure || ++made < first_failure)
		return false;
	if (made == first_failure)
		close(creat(SHORTAGE, 0600));
	else if (!lasting)
		return false;
	errno = ENOMEM;
	return true;
}

/* What follows these is not the wrapper's: gcov allocates as it writes. */

int __wrap_wrapper_run(int argc, const char **argv)
{
	int status = __real_wrapper_run(argc, argv);

	first_failure = 0;
	return status;
}

int __wrap_process_exec(const char *path, const char **argv)
{
	first_failure = 0;
	return __real_process_exec(path, argv);
}

#define SCARCE(type, name, parameters, arguments, failure)               \
	type __real_##name parameters;                                   \
	type __wrap_##name parameters                                    \
	{                                                                \
		return runs_out() ? (failure) : __real_##name arguments; \
	}

/* clang-format off */
SCARCE(void *, malloc, (size_t size), (size), NULL)
SCARCE(void *, calloc, (size_t count, size_t size), (count, size), NULL)
SCARCE(void *, realloc, (void *block, size_t size), (block, size), NULL)
SCARCE(DIR *, opendir, (const char *path), (path), NULL)
SCARCE(struct dirent *, readdir64, (DIR *dir), (dir), NULL)
SCARCE(ssize_t, read, (int fd, void *to, size_t size), (fd, to, size), -1)
SCARCE(int, memfd_create, (const char *name, unsigned int how), (name, how), -1)
SCARCE(int, fstat64, (int fd, struct stat *status), (fd, status), -1)
SCARCE(off_t, lseek64, (int fd, off_t to, int whence), (fd, to, whence), -1)
SCARCE(int, dup2, (int from, int to), (from, to), -1)
SCARCE(void *, mmap64, (void *at, size_t size, int use, int how, int fd, off_t from),
       (at, size, use, how, fd, from), MAP_FAILED)
/* clang-format on */

/* Not to stderr, where the test reads the refusal. */
ssize_t __wrap_write(int fd, const void *bytes, size_t size)
{
	return fd != STDERR_FILENO && runs_out()
		       ? -1
		       : __real_write(fd, bytes, size);
}

int __wrap_open64(const char *path, int flags, ...)
{
	char moved[sizeof(ATTRIBUTES) + 32];
	mode_t mode = 0;
	va_list rest;

	va_start(rest, flags);
	if (flags & O_CREAT)
		mode = va_arg(rest, mode_t);
	va_end(rest);
	if (strstr(path, "/proc/") == path && strstr(path, "/attr/")) {
		snprintf(moved, sizeof(moved), ATTRIBUTES "%s", basename(path));
		path = moved;
	}
	return runs_out() ? -1 : openat(AT_FDCWD, path, flags, mode);
}
