/* libnetutils against a daemon that says what netutilsd does not. */
#include "tests/support/unit.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "daemon/client/lib/netutils.h"

static const char *const words[] = { "a b", "", "\"\\" };
static struct netutils *client;
static int server;
static char heard[256];

static void hear(void *context, int code, const char *text)
{
	size_t length = strlen(heard);

	(void)context;
	snprintf(heard + length, sizeof(heard) - length, "%d %s|", code, text);
}

/* Connects, to a daemon that has said this and no more. `|` ends a line. */
static void meet(const char *script)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	char folder[] = "/tmp/netd-library-XXXXXX";
	int listener = socket(AF_UNIX, SOCK_STREAM, 0);

	if (client) {
		netutils_close(client);
		close(server);
	}
	assert_non_null(mkdtemp(folder));
	snprintf(address.sun_path, sizeof(address.sun_path), "%s/netd", folder);
	assert_false(bind(listener, (void *)&address, sizeof(address)));
	assert_false(listen(listener, 1));
	client = netutils_open(address.sun_path, NETUTILS_CONTROL);
	assert_non_null(client);
	server = accept(listener, NULL, NULL);
	close(listener);
	unlink(address.sun_path);
	rmdir(folder);
	for (; *script; script++)
		assert_int_equal(write(server, *script == '|' ? "" : script, 1),
				 1);
	shutdown(server, SHUT_WR);
	*heard = '\0';
}

static void quotes_words_and_passes_lines_on(void **state)
{
	char sent[64];

	(void)state;
	meet("600 Iface added a|110 0 row|200 7 late|200 0 done|110 1 x|601 q|");
	assert_int_equal(netutils_request(client, words, 3, -1, hear, NULL),
			 200);
	assert_int_equal(netutils_listen(client, hear, NULL), 601);
	assert_string_equal(heard, "600 Iface added a|110 row|200 done|601 q|");
	assert_true(read(server, sent, sizeof(sent)) > 0);
	assert_string_equal(sent, "0 \"a b\" \"\" \\\"\\\\");
	assert_int_equal(netutils_listen(client, hear, NULL), -1);
	assert_int_equal(errno, ECONNRESET);
}

static void gives_the_reason_in_errno(void **state)
{
	static const struct {
		const char *script;
		int code, error;
	} cases[] = {
		{ "400 0 f() failed (No such device)|", 400, ENODEV },
		{ "400 0 f() failed (No such device or address)|", 400, ENXIO },
		{ "400 0 f() failed|", 400, EIO },
		{ "400 0 failed|", 400, EIO },
		{ "500 0 Missing argument|", 500, EINVAL },
		{ "502 0 Permission denied|", 502, EPERM },
		{ "200 0 cut short", -1, ECONNRESET },
		{ "200|", -1, EPROTO },
		{ "200 0|", -1, EPROTO },
		{ "700 0 x|", -1, EPROTO },
		{ "|", -1, EPROTO },
	};

	(void)state;
	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		meet(cases[i].script);
		assert_int_equal(
			netutils_request(client, words, 1, -1, NULL, NULL),
			cases[i].code);
		assert_int_equal(errno, cases[i].error);
	}
}

static void refuses_what_cannot_be_sent(void **state)
{
	static char long_word[40000];
	const char *word = memset(long_word, 'a', sizeof(long_word) - 1);

	(void)state;
	meet("");
	assert_int_equal(netutils_request(client, &word, 1, -1, NULL, NULL),
			 -1);
	assert_int_equal(errno, E2BIG);
	assert_int_equal(netutils_protect(client, 9999), -1);
	assert_int_equal(errno, EBADF);
	assert_null(netutils_open(word, NETUTILS_APPS));
	assert_int_equal(errno, ENAMETOOLONG);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(quotes_words_and_passes_lines_on),
		cmocka_unit_test(gives_the_reason_in_errno),
		cmocka_unit_test(refuses_what_cannot_be_sent),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
