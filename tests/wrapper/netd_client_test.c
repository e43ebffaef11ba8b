/* The netd client when the system fails it. Its socket is one of a pair. */
#include "policy/ndc/ndc.h"
#include "tests/support/renamed.h"
#include "tests/support/unit.h"
#include "wrapper/log.h"
#include "wrapper/netd_client.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#define NO_DAEMON 4

static struct plan {
	int socket_error, option_error, connect_error, poll_error;
	bool gone; /* the daemon hangs up before the request */
	bool unread; /* it hangs up with the request unread */
	bool answers; /* at once, with a broadcast before the reply */
	bool slow; /* each look at the clock finds it a minute later */
} plan;

static const char *const words[] = { "ipfwd", "enable", "modem" };
static const struct command enable = { TOOL_NDC, 3, words };
static const char reply[] = "600 news\0"
			    "200 0 done";
static int ends[2], logged;

static int result(int error)
{
	errno = error;
	return error ? -1 : 0;
}

void log_failure(const char *what, const char *path, int error)
{
	(void)what;
	(void)path;
	assert_int_equal(logged, 0);
	logged = error;
}

int __wrap_socket(int domain, int type, int protocol)
{
	if (plan.socket_error)
		return result(plan.socket_error);
	assert_int_equal(socketpair(domain, type, protocol, ends), 0);
	return ends[0];
}

int __wrap_setsockopt(int fd, int level, int name, const void *value,
		      socklen_t size)
{
	(void)fd;
	(void)value;
	(void)size;
	assert_true(level == SOL_SOCKET && name == SO_SNDTIMEO);
	return result(plan.option_error);
}

int __wrap_connect(int fd, const struct sockaddr *address, socklen_t size)
{
	(void)fd;
	(void)address;
	(void)size;
	if (plan.answers)
		assert_int_equal(send(ends[1], reply, sizeof(reply), 0),
				 sizeof(reply));
	if (plan.gone)
		shutdown(ends[1], SHUT_RDWR);
	return result(plan.connect_error);
}

int __wrap_poll(struct pollfd *fds, nfds_t count, int timeout)
{
	(void)fds;
	assert_true(count == 1 && timeout > 0 && timeout <= 5000);
	if (!plan.unread)
		return result(plan.poll_error);
	close(ends[1]);
	ends[1] = -1;
	return 1;
}

int __wrap_clock_gettime(clockid_t clock, struct timespec *now)
{
	static time_t seconds;

	assert_int_equal(clock, CLOCK_MONOTONIC);
	seconds += plan.slow ? 60 : 0;
	*now = (struct timespec){ .tv_sec = seconds };
	return 0;
}

/* A cause is logged once, and the socket closed. */
static void ends_with(struct plan with, const char *path,
		      const struct command *command, int status, int cause)
{
	plan = with;
	logged = 0;
	ends[0] = ends[1] = -1;
	assert_int_equal(netd_forward(path, command), status);
	assert_int_equal(logged, cause);
	assert_int_equal(fcntl(ends[0], F_GETFD), -1);
	if (ends[1] >= 0)
		close(ends[1]);
}

static void no_connection_is_no_daemon(void **state)
{
	char path[200];

	(void)state;
	ends_with((struct plan){ .socket_error = EMFILE }, "netd", &enable,
		  NO_DAEMON, EMFILE);
	ends_with((struct plan){ .option_error = EACCES }, "netd", &enable,
		  NO_DAEMON, EACCES);
	ends_with((struct plan){ .connect_error = ECONNREFUSED }, "netd",
		  &enable, NO_DAEMON, ECONNREFUSED);
	ends_with((struct plan){ .connect_error = EAGAIN }, "netd", &enable,
		  NO_DAEMON, ETIMEDOUT);
	snprintf(path, sizeof(path), "%0150d", 0);
	ends_with((struct plan){ 0 }, path, &enable, NO_DAEMON, ENAMETOOLONG);
}

static void a_request_is_never_sent_in_part(void **state)
{
	char name[NDC_MAX_BYTES];
	const char *const too_long[] = { "ipfwd", "enable", name };

	(void)state;
	snprintf(name, sizeof(name), "%0*d", NDC_MAX_BYTES - 1, 0);
	ends_with((struct plan){ 0 }, "netd",
		  &(struct command){ TOOL_NDC, 3, too_long }, EMSGSIZE,
		  EMSGSIZE);
}

static void a_hang_up_is_no_signal(void **state)
{
	(void)state;
	ends_with((struct plan){ .gone = true }, "netd", &enable, ECONNRESET,
		  ECONNRESET);
	ends_with((struct plan){ .unread = true }, "netd", &enable, ECONNRESET,
		  ECONNRESET);
}

static void the_wait_ends(void **state)
{
	(void)state;
	ends_with((struct plan){ 0 }, "netd", &enable, ETIMEDOUT, ETIMEDOUT);
	ends_with((struct plan){ .slow = true }, "netd", &enable, ETIMEDOUT,
		  ETIMEDOUT);
	ends_with((struct plan){ .poll_error = ENOMEM }, "netd", &enable,
		  ENOMEM, ENOMEM);
}

static void a_reply_outlasts_a_stall(void **state)
{
	(void)state;
	ends_with((struct plan){ .answers = true, .slow = true }, "netd",
		  &enable, 0, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_connection_is_no_daemon),
		cmocka_unit_test(a_request_is_never_sent_in_part),
		cmocka_unit_test(a_hang_up_is_no_signal),
		cmocka_unit_test(the_wait_ends),
		cmocka_unit_test(a_reply_outlasts_a_stall),
	};

	return cmocka_run_group_tests_name("netd client", tests, NULL, NULL);
}
