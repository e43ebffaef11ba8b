#include "netd/kernel/spawn.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <libgen.h>
#include <limits.h>
#include <linux/capability.h>
#include <pwd.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "netd/server/log.h"

#define NOBODY 65534
#define FIRST_FD 3
#define INSTALLED CONFIG_LIBDIR "/netutils"

static uid_t uid = NOBODY;
static gid_t gid = NOBODY;

bool spawn_set_user(const char *name)
{
	const struct passwd *user = getpwnam(name);

	if (!user || !user->pw_uid || !user->pw_gid) {
		log_line("--run-helpers-as %s: %s", name,
			 user ? "that is root, or in its group"
			      : "no such user");
		return false;
	}
	uid = user->pw_uid;
	gid = user->pw_gid;
	return true;
}

/* Beside the daemon first, so that a build runs without being installed. */
static int open_program(const char *program)
{
	char self[PATH_MAX] = "", path[2 * PATH_MAX];
	int fd = -1;

	if (readlink("/proc/self/exe", self, sizeof(self) - 1) > 0) {
		snprintf(path, sizeof(path), "%s/%s", dirname(self), program);
		fd = open(path, O_PATH | O_CLOEXEC);
	}
	snprintf(path, sizeof(path), INSTALLED "/%s", program);
	return fd >= 0 ? fd : open(path, O_PATH | O_CLOEXEC);
}

bool spawn_check(const char *program)
{
	int fd = open_program(program);

	if (fd < 0)
		log_limited("cannot find %s beside the daemon or in " INSTALLED,
			    program);
	else
		close(fd);
	return fd >= 0;
}

/* The program's own descriptor comes last. All others of the daemon are closed. */
static bool arrange(const int *fds, size_t count, int program_fd)
{
	int end = FIRST_FD + (int)count + 1, copies[SPAWN_MAX_FDS + 1];

	for (size_t i = 0; i <= count; i++)
		copies[i] =
			fcntl(i < count ? fds[i] : program_fd, F_DUPFD, end);
	for (size_t i = 0; i <= count; i++)
		if (dup3(copies[i], FIRST_FD + (int)i,
			 i < count ? 0 : O_CLOEXEC) < 0)
			return false;
	closefrom(end);
	return true;
}

/* A daemon that is not root has no other user to give, and only drops its capabilities. */
static bool drop_privilege(void)
{
	struct __user_cap_header_struct header = {
		.version = _LINUX_CAPABILITY_VERSION_3
	};
	struct __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = { 0 };

	if (!geteuid() && (setgroups(0, NULL) || setresgid(gid, gid, gid) ||
			   setresuid(uid, uid, uid)))
		return false;
	return !syscall(SYS_capset, &header, none) &&
	       !prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
}

static _Noreturn void become(const char *program, const char *argument,
			     const int *fds, size_t count, int program_fd)
{
	char *words[] = { strdup(program), strdup(argument), NULL };
	char *environment[] = { NULL };
	sigset_t none;

	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	if (arrange(fds, count, program_fd) && words[0] && words[1] &&
	    !chdir("/") && drop_privilege())
		fexecve(FIRST_FD + (int)count, words, environment);
	log_limited(
		"cannot start %s without privilege, which takes CAP_SETUID and CAP_SETGID: %s",
		program, strerror(errno));
	_exit(EXIT_FAILURE);
}

int spawn(const char *program, const char *argument, const int *fds,
	  size_t count, pid_t *pid)
{
	int program_fd = open_program(program), error = 0;

	if (program_fd < 0)
		return -errno;
	*pid = fork();
	if (*pid < 0)
		error = -errno;
	else if (!*pid)
		become(program, argument, fds, count, program_fd);
	close(program_fd);
	return error;
}

/* Without CAP_KILL it ends by itself, and a later call takes its status. */
void spawn_end(pid_t pid)
{
	static bool some_were_left;

	if (kill(pid, SIGKILL))
		some_were_left = true;
	else
		TEMP_FAILURE_RETRY(waitpid(pid, NULL, 0));
	while (some_were_left && waitpid(-1, NULL, WNOHANG) > 0)
		continue;
}
