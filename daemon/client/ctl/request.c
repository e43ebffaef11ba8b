/* Sends one request, and shows its replies or explains its failure. */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "daemon/client/ctl/ctl.h"
#include "daemon/client/ctl/explain.h"
#include "daemon/client/ctl/help.h"
#include "daemon/client/protocol/codes.h"

#define MESSAGE_BYTES 1024

struct query {
	netutils_reply_fn *row;
	void *context;
};

struct netutils *ctl_open(enum netutils_socket which)
{
	struct netutils *daemon = netutils_open(ctl_socket_path(), which);

	if (!daemon)
		warn("cannot connect to netutilsd at %s", ctl_socket_path());
	return daemon;
}

/* `code` and errno are as netutils_request() has left them. */
static enum ctl_status status_of(int code)
{
	if (code >= 0)
		return code < REPLY_FAILED ? CTL_OK : CTL_FAILED;
	if (errno == E2BIG) {
		warnx("the command is too long; split it");
		return CTL_USAGE;
	}
	warn("no reply from netutilsd");
	return CTL_NO_DAEMON;
}

static void sort_reply(void *context, int code, const char *text)
{
	const struct query *query = context;

	if (code < REPLY_FAILED && query->row)
		query->row(query->context, code, text);
	else if (code >= REPLY_FAILED && code < BROADCAST_INTERFACE)
		warnx("%s", text);
}

enum ctl_status ctl_query(enum netutils_socket which, const char *const *words,
			  size_t count, netutils_reply_fn *row, void *context)
{
	struct netutils *daemon = ctl_open(which);
	struct query query = { row, context };
	enum ctl_status status;

	if (!daemon)
		return CTL_NO_DAEMON;
	status = status_of(
		netutils_request(daemon, words, count, -1, sort_reply, &query));
	netutils_close(daemon);
	return status;
}

/* As ndc prints it, with the sequence number that ndc would have sent. */
static void print_reply(void *lock_held, int code, const char *text)
{
	if (code >= BROADCAST_INTERFACE)
		return;
	printf("%d 0 %s\n", code, text);
	*(bool *)lock_held =
		!strncmp(text, WAITING_FOR_LOCK, strlen(WAITING_FOR_LOCK));
}

/* A daemon that lacks `detail` answers 500, which is passed over. */
static void print_detail(void *context, int code, const char *text)
{
	char bytes[MESSAGE_BYTES];
	struct text detail = text_in(bytes, sizeof(bytes));

	if (code != REPLY_OK || !*text)
		return;
	text_add_printable(&detail, text);
	warnx("the kernel says: %s", bytes);
	*(bool *)context = true;
}

static void explain_failure(struct netutils *daemon, const char *const *words,
			    size_t count, int error)
{
	char bytes[MESSAGE_BYTES];
	struct text cause = text_in(bytes, sizeof(bytes));
	bool kernel_spoke = false;

	netutils_request(daemon, (const char *[]){ "detail" }, 1, -1,
			 print_detail, &kernel_spoke);
	/* The kernel's EINVAL has other causes than the daemon's own. */
	if (kernel_spoke && error == EINVAL)
		return;
	if (explain_error(&cause, words, count, error))
		warnx("%s", bytes);
}

static void explain_usage(const char *const *words, size_t count)
{
	char bytes[MESSAGE_BYTES];
	struct text fault = text_in(bytes, sizeof(bytes));

	if (explain_syntax(&fault, words, count))
		warnx("%s", bytes);
	help_print_usage(words, count, stderr);
}

int ctl_command(int argc, char **argv)
{
	const char *const *words = (const char *const *)argv;
	struct netutils *daemon = ctl_open(NETUTILS_CONTROL);
	size_t count = (size_t)argc;
	bool lock_held = false;
	enum ctl_status status;
	int code, error;

	if (!daemon)
		return CTL_NO_DAEMON;
	code = netutils_request(daemon, words, count, -1, print_reply,
				&lock_held);
	error = errno;
	status = status_of(code);
	/* The reply comes before its explanation, also in a shared pipe. */
	fflush(stdout);
	if (code == REPLY_SYNTAX)
		explain_usage(words, count);
	else if (code == REPLY_FAILED && lock_held)
		warnx("another program holds the xtables lock; try again");
	else if (code == REPLY_FAILED)
		explain_failure(daemon, words, count, error);
	netutils_close(daemon);
	return (int)status;
}
