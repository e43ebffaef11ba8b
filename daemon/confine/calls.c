/* The filters of system calls. A name that a machine or libseccomp lacks is passed over. */
#include <errno.h>
#include <seccomp.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

#include "daemon/confine/confine.h"

#define SOCKET_TYPE_BITS 0xf

#define ANY_PROGRAM                                                                   \
	"brk clock_gettime clock_gettime64 close exit exit_group futex futex_time64 " \
	"getpid getrandom gettid gettimeofday madvise mmap mmap2 mprotect mremap "    \
	"munmap poll ppoll ppoll_time64 read restart_syscall rt_sigaction "           \
	"rt_sigprocmask rt_sigreturn sched_yield sigaltstack sigreturn sysinfo time " \
	"write writev "

/* Its sockets come from the daemon. */
#define USES_SOCKETS                                                          \
	"connect epoll_ctl epoll_pwait epoll_wait fcntl fcntl64 getpeername " \
	"getsockname getsockopt recv recvfrom recvmsg send sendmsg sendto "   \
	"setsockopt shutdown uname "

#define FINDS_FILES                                                              \
	"access faccessat faccessat2 fstatat64 newfstatat open openat readlink " \
	"readlinkat stat stat64 statx "

#define STARTS                                                                    \
	"_llseek arch_prctl cacheflush execveat fstat fstat64 lseek pread64 "     \
	"prlimit64 rseq set_robust_list set_thread_area set_tid_address set_tls " \
	"ugetrlimit "

#define CHANGES_USER                                                           \
	"getegid getegid32 geteuid geteuid32 getgid getgid32 getuid getuid32 " \
	"setgroups setgroups32 setregid setregid32 setreuid setreuid32 "

static const char *const allowed[] = {
	[CONFINED_ROUTERS] = ANY_PROGRAM "recvmsg",
	[CONFINED_RESOLVER] = ANY_PROGRAM USES_SOCKETS
	"accept4 recvmmsg recvmmsg_time64 sendmmsg",
	[CONFINED_PROBE] = ANY_PROGRAM USES_SOCKETS "eventfd2 pipe pipe2",
	/* It asks a socket for its link's MTU, and cannot send on one. */
	[CONFINED_TAYGA] = ANY_PROGRAM FINDS_FILES STARTS CHANGES_USER
	"chdir fcntl fcntl64 ioctl pipe pipe2 socket",
};

static int add_each(scmp_filter_ctx filter, uint32_t action, const char *names)
{
	int error = 0;

	while (!error && *names) {
		int length = (int)strcspn(names, " "), call;
		char name[32];

		snprintf(name, sizeof(name), "%.*s", length, names);
		call = seccomp_syscall_resolve_name(name);
		if (call != __NR_SCMP_ERROR)
			error = seccomp_rule_add(filter, action, call, 0);
		names += length + (names[length] == ' ');
	}
	return error;
}

static int allow_socket(scmp_filter_ctx filter, int call, unsigned int family,
			unsigned int type)
{
	return seccomp_rule_add(
		filter, SCMP_ACT_ALLOW, call, 2,
		SCMP_CMP(0, SCMP_CMP_EQ, family, 0),
		SCMP_CMP(1, SCMP_CMP_MASKED_EQ, SOCKET_TYPE_BITS, type));
}

/* libcurl makes one socket to learn whether there is IPv6, and a pair to wake itself. */
static int allow_curl(scmp_filter_ctx filter)
{
	int error =
		allow_socket(filter, SCMP_SYS(socket), AF_INET6, SOCK_DGRAM);

	return error ? error
		     : allow_socket(filter, SCMP_SYS(socketpair), AF_UNIX,
				    SOCK_STREAM);
}

/* Another call fails, and does not kill: a new library that tries one must not end all DNS. */
int confine_calls(enum confined process)
{
	scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(EPERM));
	int error = filter ? add_each(filter, SCMP_ACT_ALLOW, allowed[process])
			   : -ENOMEM;

	if (!error && process != CONFINED_TAYGA)
		error = add_each(filter, SCMP_ACT_ERRNO(ENOENT), FINDS_FILES);
	if (!error && process == CONFINED_PROBE)
		error = allow_curl(filter);
	if (!error)
		error = seccomp_load(filter);
	seccomp_release(filter);
	return error;
}
