/*
 * launch HOW PROGRAM [ARGV0 ARGUMENT...]: runs a program as a careless caller
 * would. HOW has a letter for each: `s` ignores and blocks every signal, `k`
 * hides close_range() as an old kernel would, `p` makes stderr a pipe that
 * nobody reads, `n` makes stdin non-blocking.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static int spoil_signals(void)
{
	sigset_t all;

	for (int number = 1; number < NSIG; number++)
		signal(number, SIG_IGN);
	sigfillset(&all);
	return sigprocmask(SIG_SETMASK, &all, NULL);
}

static int hide_close_range(void)
{
	struct sock_filter steps[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS,
			 offsetof(struct seccomp_data, nr)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_close_range, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | ENOSYS),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
	};
	struct sock_fprog program = { sizeof(steps) / sizeof(*steps), steps };

	return prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program);
}

static int break_stderr(void)
{
	int ends[2];

	return pipe2(ends, O_CLOEXEC) || close(ends[0]) ||
	       dup2(ends[1], STDERR_FILENO) < 0;
}

int main(int argc, char **argv)
{
	if (argc < 3)
		return 98;
	if ((strchr(argv[1], 's') && spoil_signals()) ||
	    (strchr(argv[1], 'k') && hide_close_range()) ||
	    (strchr(argv[1], 'p') && break_stderr()) ||
	    (strchr(argv[1], 'n') &&
	     fcntl(STDIN_FILENO, F_SETFL, O_NONBLOCK))) {
		perror("launch");
		return 98;
	}
	execv(argv[2], argv + 3);
	perror(argv[2]);
	return 98;
}
