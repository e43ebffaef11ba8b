/* process_tame() on a kernel without close_range(), and with less still. */
#include "tests/support/unit.h"
#include "wrapper/log.h"
#include "wrapper/process.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#define LEAKED_FD 200

enum lack {
	LACKS_NO_MORE,
	LACKS_PROC,
	LACKS_LISTING, /* /proc/self/fd opens, and cannot be read */
	LACKS_NULL
};

enum end {
	TAMED = 10,
	GAVE_UP,
	LEAKED,
	UNSAID
};

static enum lack lack;
static int logged;

DIR *__real_opendir(const char *path);
struct dirent *__real_readdir64(DIR *dir);

void log_failure(const char *what, const char *path, int error)
{
	(void)what;
	(void)path;
	logged = error;
}

/* It resets the signals this way too, which process.test checks. */
long __wrap_syscall(long number, ...)
{
	(void)number;
	errno = ENOSYS;
	return -1;
}

DIR *__wrap_opendir(const char *path)
{
	errno = ENOENT;
	return lack == LACKS_PROC ? NULL : __real_opendir(path);
}

struct dirent *__wrap_readdir64(DIR *dir)
{
	if (lack != LACKS_LISTING)
		return __real_readdir64(dir);
	errno = EIO;
	return NULL;
}

/* gcov makes its files through this too. */
int __wrap_open64(const char *path, int flags, ...)
{
	errno = ENOENT;
	return lack == LACKS_NULL ? -1 : openat(AT_FDCWD, path, flags, 0666);
}

static enum end tame(void)
{
	dup2(STDERR_FILENO, LEAKED_FD);
	close(STDIN_FILENO);
	if (!process_tame())
		return logged == ENOENT ? GAVE_UP : UNSAID;
	return fcntl(LEAKED_FD, F_GETFD) < 0 &&
			       fcntl(STDIN_FILENO, F_GETFD) == 0
		       ? TAMED
		       : LEAKED;
}

static int tame_child(enum lack with)
{
	pid_t child = fork();
	int status;

	if (child == 0) {
		lack = with;
		status = (int)tame();
		lack = LACKS_NO_MORE;
		exit(status);
	}
	assert_int_equal(waitpid(child, &status, 0), child);
	assert_true(WIFEXITED(status));
	return WEXITSTATUS(status);
}

static void descriptors_are_closed_whatever_is_missing(void **state)
{
	(void)state;
	assert_int_equal(tame_child(LACKS_NO_MORE), TAMED);
	assert_int_equal(tame_child(LACKS_PROC), TAMED);
	assert_int_equal(tame_child(LACKS_LISTING), TAMED);
}

static void a_closed_stdin_needs_dev_null(void **state)
{
	(void)state;
	assert_int_equal(tame_child(LACKS_NULL), GAVE_UP);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(descriptors_are_closed_whatever_is_missing),
		cmocka_unit_test(a_closed_stdin_needs_dev_null),
	};

	return cmocka_run_group_tests_name("process", tests, NULL, NULL);
}
