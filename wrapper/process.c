#include "wrapper/process.h"

#include "base/number.h"
#include "wrapper/log.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Linux's ceiling on descriptors, unless fs.nr_open has been raised. */
#define DESCRIPTORS_MAX 1048576

#ifdef __ANDROID__
static char search_path[] = "PATH=/system/bin";
#else
static char search_path[] = "PATH=/usr/sbin:/usr/bin:/sbin:/bin";
#endif

/* The tools take their plug-in folders and lock file from the environment. */
static char *environment[] = { search_path, NULL };

static bool close_by_range(void)
{
#ifdef SYS_close_range
	return syscall(SYS_close_range, STDERR_FILENO + 1, UINT_MAX, 0) == 0;
#else
	return false;
#endif
}

/* For kernels before 5.9, which many phones run. */
static bool close_by_listing(void)
{
	DIR *open_ones = opendir("/proc/self/fd");
	const struct dirent *entry;
	uint64_t fd;
	bool whole;

	if (!open_ones)
		return false;
	for (errno = 0; (entry = readdir(open_ones)); errno = 0)
		if (number_parse(entry->d_name, strlen(entry->d_name), 10,
				 INT_MAX, &fd) &&
		    fd > STDERR_FILENO && (int)fd != dirfd(open_ones))
			close((int)fd);
	whole = errno == 0;
	closedir(open_ones);
	return whole;
}

static void close_others(void)
{
	if (close_by_range() || close_by_listing())
		return;
	for (int fd = STDERR_FILENO + 1; fd < DESCRIPTORS_MAX; fd++)
		close(fd);
}

/*
 * An exec keeps the signal mask, and leaves ignored signals ignored. These are the ones
 * that the tools wait for, and those by which the platform ends them. Ignoring any other
 * changes nothing that a tool does, and a call for each of the 64 costs 5% of a run.
 *
 * sigprocmask() would not unblock the signals that libc reserves.
 */
static void reset_signals(void)
{
	static const int needed[] = { SIGALRM, SIGCHLD, SIGHUP, SIGINT,
				      SIGPIPE, SIGQUIT, SIGTERM };
	const uint64_t none[2] = { 0 };

	for (size_t i = 0; i < sizeof(needed) / sizeof(*needed); i++)
		signal(needed[i], SIG_DFL);
	syscall(SYS_rt_sigprocmask, SIG_SETMASK, none, NULL, NSIG / 8);
}

bool process_tame(void)
{
	environ = environment;
	close_others();
	/* Or the tool's netlink socket would become its stdout. */
	for (int fd = 0; fd <= STDERR_FILENO; fd++) {
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) != fd) {
			log_failure("cannot open", "/dev/null", errno);
			return false;
		}
	}
	reset_signals();
	return true;
}

int process_exec(const char *path, const char **argv)
{
	execve(path, (char **)(void *)argv, environment);
	return errno;
}

int process_read(const char *path, char *text, size_t size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t length;
	int error;

	text[0] = '\0';
	if (fd < 0)
		return errno;
	length = read(fd, text, size - 1);
	error = length < 0 ? errno : 0;
	if (length > 0)
		text[length] = '\0';
	close(fd);
	return error;
}

int process_write(int fd, const char *bytes, size_t size)
{
	while (size > 0) {
		ssize_t written = write(fd, bytes, size);

		if (written < 0)
			return errno;
		bytes += written;
		size -= (size_t)written;
	}
	return 0;
}
