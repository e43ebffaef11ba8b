#include "companion/conform/sandbox.h"

#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include <linux/android/binder.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/net.h>
#include <linux/seccomp.h>

#define TIME_LIMIT_SECONDS 10
#define MAX_WORDS 32

/* All little-endian, which the filter's loads of an argument rely on. */
#if defined(__x86_64__)
#define NATIVE_ARCH AUDIT_ARCH_X86_64
#elif defined(__i386__)
#define NATIVE_ARCH AUDIT_ARCH_I386
#elif defined(__AARCH64EL__)
#define NATIVE_ARCH AUDIT_ARCH_AARCH64
#elif defined(__ARMEL__)
#define NATIVE_ARCH AUDIT_ARCH_ARM
#elif defined(__riscv) && __riscv_xlen == 64
#define NATIVE_ARCH AUDIT_ARCH_RISCV64
#else
#define NATIVE_ARCH 0
#endif

#define X32_SYSCALLS 0x40000000

#define LOAD(field) \
	BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, field))
#define RETURN(action) BPF_STMT(BPF_RET | BPF_K, action)
#define UNLESS(value, skip) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, value, 0, skip)
#define DENY(value) UNLESS(value, 1), RETURN(SECCOMP_RET_ERRNO | EACCES)
#define DENY_WITH(call, argument, value) \
	UNLESS(call, 4), LOAD(args[argument]), DENY(value), LOAD(nr)

/*
 * A network namespace hides neither a socket in the file system nor binder, and
 * only the implementation knows where its netd listens. So nothing connects.
 * The tools talk to the kernel without connect().
 */
static int forbid_connections(void)
{
	struct sock_filter filter[] = {
		LOAD(arch),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, NATIVE_ARCH, 1, 0),
		RETURN(SECCOMP_RET_KILL_PROCESS),
		LOAD(nr),
		BPF_JUMP(BPF_JMP | BPF_JGE | BPF_K, X32_SYSCALLS, 0, 1),
		RETURN(SECCOMP_RET_KILL_PROCESS),
		DENY(SYS_connect),
		DENY(SYS_io_uring_setup),
		DENY(SYS_setns),
		DENY_WITH(SYS_ioctl, 1, BINDER_WRITE_READ),
#ifdef SYS_socketcall
		DENY_WITH(SYS_socketcall, 0, SYS_CONNECT),
#endif
		RETURN(SECCOMP_RET_ALLOW),
	};
	struct sock_fprog program = { sizeof(filter) / sizeof(*filter),
				      filter };

	if (NATIVE_ARCH == 0) {
		errno = ENOSYS;
		return -1;
	}
	/* Not with no_new_privs, which would stop the domain transition. */
	return prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program);
}

static int write_setting(const char *path, const char *value)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	ssize_t written;

	if (fd < 0)
		return -1;
	written = write(fd, value, strlen(value));
	close(fd);
	return written < 0 ? -1 : 0;
}

static int unshare_unprivileged(void)
{
	char user[32], group[32];

	snprintf(user, sizeof(user), "0 %u 1", geteuid());
	snprintf(group, sizeof(group), "0 %u 1", getegid());
	if (unshare(CLONE_NEWUSER | CLONE_NEWNS | CLONE_NEWNET) ||
	    write_setting("/proc/self/setgroups", "deny") ||
	    write_setting("/proc/self/uid_map", user) ||
	    write_setting("/proc/self/gid_map", group))
		return -1;
	/* iptables-legacy needs a lock file there that it may write. */
	return mount("conform", "/run", "tmpfs", 0, "mode=755");
}

/* Renaming the loopback device needs no driver that a kernel might lack. */
static int make_interface(void)
{
	struct ifreq rename = { .ifr_name = "lo",
				.ifr_newname = CONFORM_INTERFACE };
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	int result;

	if (fd < 0)
		return -1;
	result = ioctl(fd, SIOCSIFNAME, &rename);
	close(fd);
	return result;
}

const char *conform_sandbox_enter(void)
{
	if (unshare(CLONE_NEWNET) && unshare_unprivileged())
		return "cannot make a network namespace";
	if (make_interface())
		return "cannot make an interface in the sandbox";
	if (forbid_connections())
		return "cannot filter system calls";
	/* An inherited SIG_IGN would discard the exit statuses. */
	signal(SIGCHLD, SIG_DFL);
	return NULL;
}

/* Returns an errno. The child leads a process group. */
static int spawn(pid_t *pid, const char *command, int out, int err)
{
	char line[512], *words[MAX_WORDS + 1] = { 0 }, *rest = line;
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	int error;

	snprintf(line, sizeof(line), "./%s", command);
	for (size_t i = 0; i < MAX_WORDS; i++)
		words[i] = strsep(&rest, " ");
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
	posix_spawn_file_actions_init(&actions);
	if (posix_spawn_file_actions_adddup2(&actions, out, STDOUT_FILENO) ||
	    posix_spawn_file_actions_adddup2(&actions, err, STDERR_FILENO) ||
	    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO,
					     "/dev/null", O_RDONLY, 0))
		error = ENOMEM;
	else
		error = posix_spawn(pid, line, &actions, &attributes, words,
				    environ);
	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attributes);
	return error;
}

/* Appends what fits of one read. At the end of the input, stops polling it. */
static void drain(struct pollfd *source, char *kept, size_t size)
{
	size_t used = strlen(kept);
	char chunk[4096];
	ssize_t length;

	if (!source->revents)
		return;
	length = read(source->fd, chunk, sizeof(chunk));
	if (length <= 0)
		source->fd = -1;
	for (ssize_t i = 0; i < length && used + 1 < size; i++)
		kept[used++] = (char)(chunk[i] ? chunk[i] : '?');
	kept[used] = '\0';
}

static time_t seconds_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec;
}

static void collect(struct conform_run *run, pid_t pid, int out, int err)
{
	struct pollfd pipes[] = { { out, POLLIN, 0 }, { err, POLLIN, 0 } };
	time_t deadline = seconds_now() + TIME_LIMIT_SECONDS;
	int status = 0;

	while (pipes[0].fd >= 0 || pipes[1].fd >= 0 ||
	       waitpid(pid, &status, WNOHANG) != pid) {
		if (seconds_now() > deadline) {
			kill(-pid, SIGKILL);
			waitpid(pid, NULL, 0);
			snprintf(run->ending, sizeof(run->ending),
				 "did not end in %d seconds",
				 TIME_LIMIT_SECONDS);
			return;
		}
		if (poll(pipes, 2, 2) > 0) {
			drain(&pipes[0], run->out, sizeof(run->out));
			drain(&pipes[1], run->err, sizeof(run->err));
		}
	}
	if (WIFEXITED(status)) {
		run->status = WEXITSTATUS(status);
		snprintf(run->ending, sizeof(run->ending),
			 "exited with status %d", run->status);
	} else {
		snprintf(run->ending, sizeof(run->ending), "died of signal %d",
			 WTERMSIG(status));
	}
}

void conform_sandbox_run(struct conform_run *run, int folder,
			 const char *command)
{
	int out[2] = { -1, -1 }, err[2] = { -1, -1 };
	pid_t pid = 0;

	*run = (struct conform_run){ .status = -1 };
	if (fchdir(folder) || pipe2(out, O_CLOEXEC) || pipe2(err, O_CLOEXEC))
		run->error = errno;
	else
		run->error = spawn(&pid, command, out[1], err[1]);
	close(out[1]);
	close(err[1]);
	if (pid > 0 && !run->error)
		collect(run, pid, out[0], err[0]);
	close(out[0]);
	close(err[0]);
}
