#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <libgen.h>
#include <limits.h>
#include <pwd.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <linux/capability.h>

#include "daemon/confine/confine.h"
#include "daemon/kernel/kernel.h"
#include "daemon/linux/linux.h"
#include "daemon/server/helper_protocol.h"
#include "daemon/server/log.h"

#define FIRST_FD 3
#define SPAWN_MAX_FDS (2 + HELPER_MAX_LISTENERS)
#define MAX_WORDS 8
#define INSTALLED CONFIG_LIBDIR "/netutils"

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

static bool keep_capabilities(uint32_t kept)
{
	struct __user_cap_header_struct header = {
		.version = _LINUX_CAPABILITY_VERSION_3
	};
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {
		{ .effective = kept, .permitted = kept }
	};

	return !syscall(SYS_capset, &header, sets) &&
	       !prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
}

/* A daemon that is not root has no other user to give, and only drops its capabilities. */
static bool drop_privilege(const struct account *user)
{
	uid_t uid = user->uid;
	gid_t gid = user->gid;

	if (!geteuid() && (setgroups(0, NULL) || setresgid(gid, gid, gid) ||
			   setresuid(uid, uid, uid)))
		return false;
	return keep_capabilities(0);
}

/* It keeps the way to change its user. The daemon's own helpers confine themselves. */
static bool confine_tayga(const char *program)
{
	int error;

	if (!keep_capabilities(geteuid() ? 0
					 : 1U << CAP_SETUID | 1U << CAP_SETGID))
		return false;
	error = confine_tayga_files(program);
	errno = -(error ? error : confine_calls(CONFINED_TAYGA));
	return !errno;
}

struct launch {
	const char *const *words;
	int program_fd;
	const int *fds;
	size_t count;
	int output; /* or -1 */
	const struct account *user; /* or NULL, if the program changes it */
};

/* Unlike PR_SET_PDEATHSIG, this outlasts a change of user or of SELinux domain. */
static bool tie_to_daemon(int output)
{
	return output < 0 || (dup2(output, STDOUT_FILENO) >= 0 &&
			      !fcntl(STDOUT_FILENO, F_SETOWN, getpid()) &&
			      !fcntl(STDOUT_FILENO, F_SETFL, O_ASYNC));
}

static _Noreturn void become(const struct launch *launch)
{
	char *words[MAX_WORDS + 1] = { NULL }, *environment[] = { NULL };
	sigset_t none;

	/* exec changes no word, though its type does not say so. */
	for (size_t i = 0; i < MAX_WORDS && launch->words[i]; i++)
		memcpy(&words[i], &launch->words[i], sizeof(*words));
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	signal(SIGIO, SIG_DFL);
	if (tie_to_daemon(launch->output) &&
	    arrange(launch->fds, launch->count, launch->program_fd) &&
	    !chdir("/") &&
	    (launch->user ? drop_privilege(launch->user)
			  : confine_tayga(launch->words[0])))
		fexecve(FIRST_FD + (int)launch->count, words, environment);
	log_limited(
		"cannot start %s without privilege, which takes CAP_SETUID, CAP_SETGID and CONFIG_SECCOMP_FILTER: %s",
		launch->words[0], strerror(errno));
	_exit(EXIT_FAILURE);
}

/* It closes the program's descriptor. If that is -1, errno says why. */
static int start(const struct launch *launch, pid_t *pid)
{
	int error = 0;

	if (launch->program_fd < 0)
		return -errno;
	*pid = fork();
	if (*pid < 0)
		error = -errno;
	else if (!*pid)
		become(launch);
	close(launch->program_fd);
	return error;
}

int spawn(const struct account *user, const char *program, const char *argument,
	  const int *fds, size_t count, pid_t *pid)
{
	struct launch launch = {
		.words = (const char *[]){ program, argument, NULL },
		.program_fd = open_program(program),
		.fds = fds,
		.count = count,
		.output = -1,
		.user = user,
	};

	return start(&launch, pid);
}

int spawn_tayga(const char *const *words, int input, int *output, pid_t *pid)
{
	struct launch launch = { .words = words, .fds = &input, .count = 1 };
	int ends[2], error;

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
		return -errno;
	launch.output = ends[1];
	launch.program_fd = open(words[0], O_PATH | O_CLOEXEC);
	error = start(&launch, pid);
	close(ends[1]);
	if (error)
		close(ends[0]);
	else
		*output = ends[0];
	return error;
}

/* Without CAP_KILL it ends by itself, and a later call takes its status. */
void spawn_end(pid_t pid)
{
	static bool some_were_left;

	/* To kill(), these ids mean a process group or every process. */
	if (pid <= 0) {
		log_limited("refused to kill %d, which is not a process's id",
			    (int)pid);
		return;
	}
	if (kill(pid, SIGKILL))
		some_were_left = true;
	else
		TEMP_FAILURE_RETRY(waitpid(pid, NULL, 0));
	while (some_were_left && waitpid(-1, NULL, WNOHANG) > 0)
		continue;
}
