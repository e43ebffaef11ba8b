#include "tests/policy/oracle/tool.h"

#include <dlfcn.h>
#include <err.h>
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

#include "tests/policy/oracle/heap.h"
#include "tests/policy/oracle/image.h"
#include "tests/policy/oracle/kernel.h"

#define WORD_BYTES 128
#define UNREADABLE_WORDS 4

typedef int main_fn(int argc, char **argv, char **environment);
typedef int start_fn(main_fn *main, int argc, char **argv, void *init,
		     void *fini, void *loader_fini, void *stack_end);

static main_fn *tool_main;
static char *unreadable;
static char words_in_use[TOOL_MAX_WORDS][WORD_BYTES];

static sigjmp_buf run_end;
static volatile sig_atomic_t is_running, has_run_since_tick;

static char output[1 << 16];
static size_t output_size;

void tool_stop(enum ending ending)
{
	siglongjmp(run_end, (int)ending);
}

EXPORT void exit(int status)
{
	if (is_running)
		tool_stop(status ? ENDED_IN_ERROR : ENDED_WELL);
	_exit(status);
}

static void catch_signal(int number, siginfo_t *info, void *context)
{
	(void)context;
	if (number == SIGVTALRM) {
		if (is_running && !has_run_since_tick)
			tool_stop(ENDED_BY_HANG);
		has_run_since_tick = false;
	} else if (number == SIGSEGV && image_note_write(info->si_addr)) {
		return;
	} else if (!is_running) {
		_exit(3);
	} else if (number == SIGSEGV &&
		   (size_t)((char *)info->si_addr - unreadable) < WORD_BYTES) {
		tool_stop(ENDED_READING_ON);
	} else {
		tool_stop(ENDED_BY_CRASH);
	}
}

static enum ending run(const char *const *words, size_t count, size_t more)
{
	/* The tools write into their words. */
	static char *argv[TOOL_MAX_WORDS + UNREADABLE_WORDS + 1];
	static int argc;
	int ending;

	for (size_t i = 0; i < count; i++) {
		argv[i] = words_in_use[i];
		memcpy(argv[i], words[i], strlen(words[i]) + 1);
	}
	for (argc = (int)count; more-- > 0;)
		argv[argc++] = unreadable;
	argv[argc] = NULL;
	image_restore();
	output_size = 0;
	kernel_reset();
	heap_borrow();
	has_run_since_tick = is_running = true;
	ending = sigsetjmp(run_end, 0);
	if (!ending)
		exit(tool_main(argc, argv, environ));
	is_running = false;
	heap_return();
	return (enum ending)ending;
}

enum ending tool_run(const char *const *words, size_t count)
{
	return run(words, count, 0);
}

bool tool_reads_on(const char *const *words, size_t count)
{
	return run(words, count, UNREADABLE_WORDS) == ENDED_READING_ON;
}

bool tool_gives_up(const char *const *words, size_t count)
{
	enum ending ending = run(words, count, UNREADABLE_WORDS);

	return ending != ENDED_READING_ON && ending != ENDED_WELL;
}

const char *tool_output(void)
{
	output[output_size] = '\0';
	return output;
}

/* The tools do without their files of names, but for that of the extended matches. */
static void *open_nothing(const char *path)
{
	static char matches[] =
		"1 cmp\n2 nbyte\n3 u32\n4 meta\n7 canid\n8 ipset\n";

	if (strstr(path, "/ematch_map"))
		return fmemopen(matches, strlen(matches), "r");
	if ((size_t)(path - words_in_use[0]) < sizeof(words_in_use))
		tool_stop(ENDED_AT_FILE);
	errno = ENOENT;
	return NULL;
}

#define OPENS_NOTHING(name)                                               \
	EXPORT void *in_place_of_##name(const char *path) __asm__(#name); \
	void *in_place_of_##name(const char *path)                        \
	{                                                                 \
		return open_nothing(path);                                \
	}

OPENS_NOTHING(fopen64)
OPENS_NOTHING(opendir)
OPENS_NOTHING(bpf_object__open_file)
OPENS_NOTHING(bpf_obj_get)

#define FINDS_NOTHING(name)                                   \
	EXPORT void *in_place_of_##name(void) __asm__(#name); \
	void *in_place_of_##name(void)                        \
	{                                                     \
		return NULL;                                  \
	}

FINDS_NOTHING(getprotobyname)
FINDS_NOTHING(getprotobynumber)
FINDS_NOTHING(getpwnam)
FINDS_NOTHING(getgrnam)

/* A tool looks for a plug-in, and then in itself. */
EXPORT void *dlopen(const char *path, int flags)
{
	static void *self;

	if (!self)
		self = ((__typeof__(dlopen) *)dlsym(RTLD_NEXT, "dlopen"))(
			NULL, flags);
	return path ? NULL : self;
}

static ssize_t keep_output(void *cookie, const char *bytes, size_t size)
{
	(void)cookie;
	if (size < sizeof(output) - output_size) {
		memcpy(output + output_size, bytes, size);
		output_size += size;
	}
	return (ssize_t)size;
}

static void catch_signals(void)
{
	static const int numbers[] = { SIGSEGV, SIGBUS,	 SIGFPE,
				       SIGILL,	SIGABRT, SIGVTALRM };
	static char stack[1 << 16];
	const struct sigaction action = { .sa_sigaction = catch_signal,
					  .sa_flags = SA_SIGINFO | SA_NODEFER |
						      SA_ONSTACK };

	sigaltstack(&(stack_t){ .ss_sp = stack, .ss_size = sizeof(stack) },
		    NULL);
	for (size_t i = 0; i < sizeof(numbers) / sizeof(*numbers); i++)
		sigaction(numbers[i], &action, NULL);
	setitimer(ITIMER_VIRTUAL, &(struct itimerval){ { 1, 0 }, { 1, 0 } },
		  NULL);
}

#define ALLOW(call)                                            \
	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_##call, 0, 1), \
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)

/* The tool also gets commands that the wrapper refuses, so it must reach nothing. */
static void shut_kernel_out(void)
{
	struct sock_filter filter[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS,
			 offsetof(struct seccomp_data, nr)),
		ALLOW(write),
		ALLOW(lseek),
		ALLOW(brk),
		ALLOW(mmap),
		ALLOW(munmap),
		ALLOW(mremap),
		ALLOW(mprotect),
		ALLOW(rt_sigreturn),
		ALLOW(rt_sigprocmask),
		ALLOW(getpid),
		ALLOW(gettid),
		ALLOW(tgkill),
		ALLOW(exit_group),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
	};
	const struct sock_fprog program = { sizeof(filter) / sizeof(*filter),
					    filter };

	if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
	    prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) != 0)
		err(2, "cannot filter system calls");
}

static int set_up(int argc, char **argv, char **environment)
{
	FILE *kept = fopencookie(
		NULL, "w", (cookie_io_functions_t){ .write = keep_output });

	(void)argc, (void)environment;
	dlopen(NULL, RTLD_LAZY);
	unreadable = mmap(NULL, WORD_BYTES, PROT_NONE,
			  MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (!kept || unreadable == MAP_FAILED)
		errx(2, "cannot take %s over", argv[0]);
	catch_signals();
	shut_kernel_out();
	setvbuf(kept, NULL, _IONBF, 0);
	stdout = stderr = kept;
	image_save();
	_exit(oracle_main(argv[0]));
}

EXPORT start_fn __libc_start_main;

int __libc_start_main(main_fn *main, int argc, char **argv, void *init,
		      void *fini, void *loader_fini, void *stack_end)
{
	tool_main = main;
	return ((start_fn *)dlsym(RTLD_NEXT, "__libc_start_main"))(
		set_up, argc, argv, init, fini, loader_fini, stack_end);
}
