/* What a confined process can no longer do. Each try runs in a child. */
#include "tests/support/unit.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <linux/landlock.h>

#include "daemon/confine/confine.h"

static int read_passwd(void)
{
	return open("/etc/passwd", O_RDONLY);
}

static int read_another_file(void)
{
	return open("/proc/version", O_RDONLY);
}

static int make_socket(void)
{
	return socket(AF_UNIX, SOCK_STREAM, 0);
}

static int send_packet(void)
{
	return (int)send(-1, "", 0, 0);
}

static int signal_itself(void)
{
	return kill(getpid(), 0);
}

static int start_process(void)
{
	return (int)syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0);
}

/* The errno of the try, or 0. */
static int outcome(enum confined process, int (*try)(void))
{
	pid_t child = fork();
	int status = -1;

	if (!child) {
		prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
		if ((process == CONFINED_TAYGA &&
		     confine_tayga_files("/none")) ||
		    confine_calls(process))
			syscall(SYS_exit_group, 255);
		syscall(SYS_exit_group, try() < 0 ? errno : 0);
	}
	waitpid(child, &status, 0);
	assert_true(WIFEXITED(status));
	return WEXITSTATUS(status);
}

static void a_helper_has_no_file_socket_or_process(void **state)
{
	(void)state;
	for (enum confined each = 0; each < CONFINED_TAYGA; each++) {
		assert_int_equal(outcome(each, read_passwd), ENOENT);
		assert_int_equal(outcome(each, make_socket), EPERM);
		assert_int_equal(outcome(each, signal_itself), EPERM);
		assert_int_equal(outcome(each, start_process), EPERM);
	}
}

static void only_two_may_send(void **state)
{
	(void)state;
	assert_int_equal(outcome(CONFINED_RESOLVER, send_packet), EBADF);
	assert_int_equal(outcome(CONFINED_PROBE, send_packet), EBADF);
	assert_int_equal(outcome(CONFINED_ROUTERS, send_packet), EPERM);
	assert_int_equal(outcome(CONFINED_TAYGA, send_packet), EPERM);
}

static void tayga_has_only_its_files(void **state)
{
	(void)state;
	if (syscall(SYS_landlock_create_ruleset, NULL, 0,
		    LANDLOCK_CREATE_RULESET_VERSION) < 0) {
		print_message("this kernel has no Landlock\n");
		skip();
	}
	assert_int_equal(outcome(CONFINED_TAYGA, read_passwd), 0);
	assert_int_equal(outcome(CONFINED_TAYGA, read_another_file), EACCES);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_helper_has_no_file_socket_or_process),
		cmocka_unit_test(only_two_may_send),
		cmocka_unit_test(tayga_has_only_its_files),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
