/* Later replies, with the real loop and sockets and a stand-in for the commands. */
#include "tests/support/unit.h"

#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/server/client.h"
#include "daemon/server/passed_fd.h"

#define AN_HOUR_MS 3600000
/* More than any step here needs: a client's request takes two at most. */
#define TURNS 20

#define SEND(fd, text) \
	assert_int_equal(write(fd, text, sizeof(text)), sizeof(text))

static int abandoned, served;

static void on_abandoned(struct later_reply *later)
{
	abandoned++;
	call_finish(&later->call, "This goes nowhere", 0);
}

static struct later_reply later = { .abandoned = on_abandoned };

static bool is_holding, was_privileged;

static bool is_platform(void *context, uid_t uid)
{
	(void)context;
	return uid == 0;
}

static void serve(void *context, struct call *call)
{
	(void)context;
	was_privileged = call->peer->privileged;
	if (is_holding) {
		call_wait(call);
		return;
	}
	served++;
	if (!strcmp(call->words[0], "slow"))
		call_reply_later(call, &later, AN_HOUR_MS);
	else if (!strcmp(call->words[0], "late"))
		call_reply_later(call, &later, 0);
	else if (!strcmp(call->words[0], "count"))
		call_reply(call, REPLY_OK, "%d", served);
	else
		call_finish(call, "", 0);
}

/* Counts turns and not time, so that a busy machine changes nothing. */
static void run_loop(void)
{
	for (int i = 0; i < TURNS; i++)
		assert_int_equal(loop_turn(false), 0);
}

static int client_of(const struct peer *peer)
{
	int ends[2];

	assert_int_equal(
		socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends), 0);
	client_add(ends[0], peer);
	return ends[1];
}

static int new_client(void)
{
	return client_of(&(struct peer){ .control = true });
}

/* What has come since the last call, with `;` after each line. */
static void receives(int fd, const char *wanted)
{
	char bytes[256] = "";
	ssize_t size;

	run_loop();
	size = read(fd, bytes, sizeof(bytes) - 1);
	for (ssize_t i = 0; i < size; i++)
		if (!bytes[i])
			bytes[i] = ';';
	assert_string_equal(bytes, wanted);
}

static int clear(void **state)
{
	(void)state;
	clients_close();
	abandoned = served = 0;
	return 0;
}

static void others_are_served_and_the_order_is_kept(void **state)
{
	int waiting = new_client(), other = new_client();

	(void)state;
	SEND(waiting, "1 slow\0002 quick");
	receives(waiting, "");
	SEND(other, "3 quick");
	receives(other, "200 3 success;");
	broadcast(BROADCAST_INTERFACE, "news");
	receives(waiting, "600 news;");
	call_reply(&later.call, REPLY_ROW, "a row");
	receives(waiting, "110 1 a row;");
	call_finish(&later.call, "", 0);
	call_finish(&later.call, "A second final reply", -1);
	receives(waiting, "200 1 success;200 2 success;");
	assert_int_equal(abandoned, 0);
}

static void a_client_that_has_finished_writing_gets_its_reply(void **state)
{
	int fd = new_client();

	(void)state;
	SEND(fd, "1 slow");
	shutdown(fd, SHUT_WR);
	receives(fd, "");
	call_finish(&later.call, "", 0);
	receives(fd, "200 1 success;");
	assert_int_equal(abandoned, 0);
}

static void a_client_that_goes_abandons_only_that_reply(void **state)
{
	int fd = new_client();

	(void)state;
	SEND(fd, "1 slow\0002 quick");
	run_loop();
	close(fd);
	run_loop();
	assert_int_equal(abandoned, 1);
	assert_int_equal(served, 2);
}

static void a_reply_that_takes_too_long_fails(void **state)
{
	int fd = new_client();

	(void)state;
	SEND(fd, "1 late\0002 quick");
	receives(fd,
		 "400 1 Waiting for the answer failed (Connection timed out);"
		 "200 2 success;");
	assert_int_equal(abandoned, 1);
}

static void the_daemons_end_abandons_it(void **state)
{
	int fd = new_client();

	(void)state;
	SEND(fd, "1 slow");
	run_loop();
	clients_close();
	assert_int_equal(abandoned, 1);
	call_finish(&later.call, "", 0);
	receives(fd, "");
}

static void calls_that_wait_keep_their_order(void **state)
{
	int fds[] = { new_client(), new_client(), new_client() };

	(void)state;
	is_holding = true;
	for (int i = 1; i <= 3; i++) {
		SEND(fds[i % 3], "0 count");
		receives(fds[i % 3], "");
	}
	is_holding = false;
	calls_resume();
	receives(fds[1], "200 0 1;");
	receives(fds[2], "200 0 2;");
	receives(fds[0], "200 0 3;");
}

static bool is_privileged(uid_t uid, bool wrapped)
{
	SEND(client_of(&(struct peer){ .uid = uid, .wrapped = wrapped }),
	     "0 quick");
	run_loop();
	return was_privileged;
}

static void the_wrapper_is_never_privileged(void **state)
{
	(void)state;
	assert_true(is_privileged(0, false));
	assert_false(is_privileged(0, true));
	assert_false(is_privileged(1001, false));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(
			others_are_served_and_the_order_is_kept, clear),
		cmocka_unit_test_teardown(
			a_client_that_has_finished_writing_gets_its_reply,
			clear),
		cmocka_unit_test_teardown(
			a_client_that_goes_abandons_only_that_reply, clear),
		cmocka_unit_test_teardown(a_reply_that_takes_too_long_fails,
					  clear),
		cmocka_unit_test_teardown(the_daemons_end_abandons_it, clear),
		cmocka_unit_test_teardown(calls_that_wait_keep_their_order,
					  clear),
		cmocka_unit_test_teardown(the_wrapper_is_never_privileged,
					  clear),
	};

	passed_fd_init();
	clients_serve_by(&(struct service){ serve, is_platform, NULL });
	return loop_open() || cmocka_run_group_tests(tests, NULL, NULL);
}
