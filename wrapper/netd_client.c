#include "wrapper/netd_client.h"

#include "base/number.h"
#include "base/text.h"
#include "policy/ndc/ndc.h"
#include "wrapper/log.h"
#include "wrapper/process.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#define TIMEOUT_SECONDS 5
#define STATUS_NO_DAEMON 4
#define CODE_DIGITS 3

/* The message being received. A long one is printed in pieces. */
struct message {
	char bytes[4096];
	size_t length;
	bool begun; /* its code has been read */
	bool final;
};

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static int connect_to(int fd, const char *path)
{
	const struct timeval patience = { .tv_sec = TIMEOUT_SECONDS };
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	struct text name = text_in(address.sun_path, sizeof(address.sun_path));

	text_add(&name, path);
	if (name.cut)
		return ENAMETOOLONG;
	/* A daemon that no longer accepts would hold connect() for ever. */
	if (setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience,
		       sizeof(patience)) != 0 ||
	    connect(fd, (struct sockaddr *)&address, sizeof(address)) != 0)
		return errno == EAGAIN ? ETIMEDOUT : errno;
	return 0;
}

/* In one write, since netd does not put pieces together. */
static int send_command(int fd, const struct command *command)
{
	char bytes[NDC_MAX_BYTES];
	struct text request = text_in(bytes, sizeof(bytes));

	text_add(&request, NDC_SEQUENCE);
	for (size_t i = 0; i < command->count; i++) {
		text_add(&request, " ");
		text_add(&request, command->words[i]);
	}
	if (request.cut)
		return EMSGSIZE;
	if (send(fd, bytes, request.length + 1, MSG_NOSIGNAL) < 0)
		return errno == EPIPE ? ECONNRESET : errno;
	return 0;
}

/* Returns true at the end of a final reply: 1xx and 6xx are none. */
static bool take_byte(struct message *message, char byte)
{
	uint64_t code;

	message->bytes[message->length++] = (char)(byte ? byte : '\n');
	if (byte && message->length < sizeof(message->bytes))
		return false;
	if (!message->begun)
		message->final = message->length > CODE_DIGITS &&
				 number_parse(message->bytes, CODE_DIGITS, 10,
					      599, &code) &&
				 code >= 200;
	/* As with ndc, the status is the command's even if nobody reads this. */
	process_write(STDOUT_FILENO, message->bytes, message->length);
	message->length = 0;
	message->begun = byte != '\0';
	return !byte && message->final;
}

/* Returns 0 once there is something to read, or an errno. */
static int await_bytes(int fd, int64_t deadline)
{
	struct pollfd daemon = { .fd = fd, .events = POLLIN };
	int64_t left = deadline - now_ms();
	int ready = left > 0 ? poll(&daemon, 1, (int)left) : 0;

	if (ready <= 0)
		return ready == 0 ? ETIMEDOUT : errno;
	return 0;
}

/*
 * One deadline for all, so that a stream of broadcasts cannot put it off. What
 * has come by then is still read, since the delay may have been ours: the
 * process was frozen, or stdout was slow.
 */
static int relay_replies(int fd, int64_t deadline)
{
	struct message message = { .length = 0 };

	for (;;) {
		int error = await_bytes(fd, deadline);
		char bytes[1024];
		ssize_t got;

		if (error && (error != ETIMEDOUT || shutdown(fd, SHUT_RD) != 0))
			return error;
		got = read(fd, bytes, sizeof(bytes));
		if (got < 0)
			return errno;
		if (got == 0)
			return error ? error : ECONNRESET;
		for (ssize_t i = 0; i < got; i++)
			if (take_byte(&message, bytes[i]))
				return 0;
	}
}

int netd_forward(const char *path, const struct command *command)
{
	int64_t deadline = now_ms() + (int64_t)TIMEOUT_SECONDS * 1000;
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	int error = fd < 0 ? errno : connect_to(fd, path);
	bool connected = !error;

	if (!error)
		error = send_command(fd, command);
	if (!error)
		error = relay_replies(fd, deadline);
	if (fd >= 0)
		close(fd);
	if (!connected) {
		log_failure("cannot connect to the network daemon at", path,
			    error);
		return STATUS_NO_DAEMON;
	}
	if (error)
		log_failure("no reply from the network daemon at", path, error);
	return error;
}
