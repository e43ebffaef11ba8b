#include "daemon/client/lib/netutils.h"

#include <errno.h>
#include <limits.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/grow.h"
#include "daemon/client/protocol/wire.h"

#define TIMEOUT_SECONDS 30
#define READ_BYTES 4096
#define LAST_ERRNO 255

struct netutils {
	int fd;
	int sequence;
	char *input;
	size_t size, length, taken;
};

static int connect_to(const char *path, const char *suffix)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	struct timeval timeout = { .tv_sec = TIMEOUT_SECONDS };
	int fd, error;

	if (snprintf(address.sun_path, sizeof(address.sun_path), "%s%s", path,
		     suffix) >= (int)sizeof(address.sun_path)) {
		errno = ENAMETOOLONG;
		return -1;
	}
	fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return -1;
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout));
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout));
	if (!TEMP_FAILURE_RETRY(
		    connect(fd, (struct sockaddr *)&address, sizeof(address))))
		return fd;
	error = errno;
	close(fd);
	errno = error;
	return -1;
}

struct netutils *netutils_open(const char *path, enum netutils_socket which)
{
	struct netutils *daemon = calloc(1, sizeof(*daemon));

	if (!daemon)
		return NULL;
	if (!path)
		path = secure_getenv("NETUTILS_SOCKET");
	daemon->fd = connect_to(path ? path : CONFIG_NETD_SOCKET,
				which == NETUTILS_APPS ? WIRE_APPS_SUFFIX : "");
	if (daemon->fd >= 0)
		return daemon;
	netutils_close(daemon);
	return NULL;
}

void netutils_close(struct netutils *daemon)
{
	int error = errno;

	if (!daemon)
		return;
	if (daemon->fd >= 0)
		close(daemon->fd);
	free(daemon->input);
	free(daemon);
	errno = error;
}

static int fail(int error)
{
	errno = error;
	return -1;
}

static int send_all(int to, char *bytes, size_t size, int fd)
{
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(fd))] = { 0 };
	struct cmsghdr header = { .cmsg_len = CMSG_LEN(sizeof(fd)),
				  .cmsg_level = SOL_SOCKET,
				  .cmsg_type = SCM_RIGHTS };
	struct iovec data = { bytes, size };
	struct msghdr message = { .msg_iov = &data, .msg_iovlen = 1 };

	if (fd != -1) {
		memcpy(control, &header, sizeof(header));
		memcpy(control + CMSG_LEN(0), &fd, sizeof(fd));
		message.msg_control = control;
		message.msg_controllen = sizeof(control);
	}
	while (data.iov_len) {
		ssize_t sent =
			TEMP_FAILURE_RETRY(sendmsg(to, &message, MSG_NOSIGNAL));

		if (sent < 0)
			return fail(errno == EAGAIN ? ETIMEDOUT : errno);
		data.iov_base = (char *)data.iov_base + sent;
		data.iov_len -= (size_t)sent;
		message.msg_control = NULL;
		message.msg_controllen = 0;
	}
	return 0;
}

static int send_request(struct netutils *daemon, const char *const *words,
			size_t count, int fd)
{
	char *line = malloc(WIRE_MAX_BYTES);
	bool fits = count <= WIRE_MAX_WORDS;
	size_t length;
	int result;

	if (!line)
		return -1;
	length = (size_t)sprintf(line, "%d", daemon->sequence);
	for (size_t i = 0; fits && i < count; i++)
		fits = wire_add_word(line, WIRE_MAX_BYTES, &length, words[i]);
	result =
		fits ? send_all(daemon->fd, line, length + 1, fd) : fail(E2BIG);
	free(line);
	return result;
}

static int read_more(struct netutils *daemon)
{
	ssize_t got;
	char *input;

	if (daemon->taken) {
		daemon->length -= daemon->taken;
		memmove(daemon->input, daemon->input + daemon->taken,
			daemon->length);
		daemon->taken = 0;
	}
	input = grow_to(daemon->input, &daemon->size,
			daemon->length + READ_BYTES, 1);
	if (!input)
		return fail(ENOMEM);
	daemon->input = input;
	got = TEMP_FAILURE_RETRY(recv(daemon->fd,
				      daemon->input + daemon->length,
				      daemon->size - daemon->length, 0));
	if (got < 0)
		return fail(errno == EAGAIN ? ETIMEDOUT : errno);
	daemon->length += (size_t)got;
	return got ? 0 : fail(ECONNRESET);
}

/* Returns the code. A broadcast has no sequence number, and gets ours. */
static int read_line(struct netutils *daemon, long *sequence, const char **text)
{
	char *line, *rest;
	long code;

	while (daemon->taken == daemon->length ||
	       !memchr(daemon->input + daemon->taken, '\0',
		       daemon->length - daemon->taken))
		if (read_more(daemon))
			return -1;
	line = daemon->input + daemon->taken;
	daemon->taken += strlen(line) + 1;
	code = strtol(line, &rest, 10);
	if (code < 100 || code > 699 || *rest != ' ')
		return fail(EPROTO);
	*sequence = code < 600 ? strtol(rest, &rest, 10) : daemon->sequence;
	if (*rest != ' ')
		return fail(EPROTO);
	*text = rest + 1;
	return (int)code;
}

/* The protocol gives a reason only in words: "WHAT failed (REASON)". */
static int reason_in(const char *text)
{
	const char *reason = strrchr(text, '(');
	locale_t plain = reason ? newlocale(LC_ALL_MASK, "C", NULL) : NULL;
	int error = LAST_ERRNO;

	if (!plain)
		return EIO;
	for (; error; error--) {
		const char *known = strerror_l(error, plain);
		size_t length = strlen(known);

		if (!strncmp(reason + 1, known, length) &&
		    !strcmp(reason + 1 + length, ")"))
			break;
	}
	freelocale(plain);
	return error ? error : EIO;
}

static int read_replies(struct netutils *daemon, netutils_reply_fn *each,
			void *context)
{
	for (;;) {
		const char *text;
		long sequence;
		int code = read_line(daemon, &sequence, &text);

		if (code < 0)
			return -1;
		/* The late reply to a request that timed out. */
		if (sequence != daemon->sequence)
			continue;
		if (each)
			each(context, code, text);
		if (code < 200 || code >= 600)
			continue;
		if (code >= 500)
			errno = code == 502 ? EPERM : EINVAL;
		else if (code >= 400)
			errno = reason_in(text);
		return code;
	}
}

int netutils_request(struct netutils *daemon, const char *const *words,
		     size_t count, int fd, netutils_reply_fn *each,
		     void *context)
{
	struct netutils *own = NULL;
	int code;

	if (!daemon)
		daemon = own = netutils_open(NULL, NETUTILS_APPS);
	if (!daemon)
		return -1;
	code = send_request(daemon, words, count, fd);
	if (!code)
		code = read_replies(daemon, each, context);
	daemon->sequence = (daemon->sequence + 1) % INT_MAX;
	netutils_close(own);
	return code;
}

int netutils_listen(struct netutils *daemon, netutils_reply_fn *each,
		    void *context)
{
	const char *text;
	long sequence;
	int code;

	if (!daemon)
		return fail(EINVAL);
	do {
		code = read_line(daemon, &sequence, &text);
		if (code < 0 && errno != ETIMEDOUT)
			return -1;
	} while (code < 600);
	if (each)
		each(context, code, text);
	return code;
}
