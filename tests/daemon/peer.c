/*
 * A client of the daemon that does not use the library, and may behave badly.
 *
 *   netd-peer SOCKET send      sends standard input, and prints the replies
 *   netd-peer SOCKET trickle   the same, a byte a write
 *   netd-peer SOCKET silent N  holds N connections with half a request each
 *   netd-peer SOCKET deaf      sends requests until they back up; never reads
 *   netd-peer SOCKET flood     sends requests and reads replies, without end
 *   netd-peer SOCKET file      passes a descriptor that is not a socket
 *   netd-peer SOCKET unix      passes a socket that is not an internet one
 *   netd-peer SOCKET linger    passes a socket whose close() would block
 *
 * Those that stay print "ready" once they are in the way.
 */
#include <err.h>
#include <netinet/in.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

static const char request[] = "1 ipfwd status";

static int connect_to(const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_STREAM, 0);

	strncpy(address.sun_path, path, sizeof(address.sun_path) - 1);
	if (connect(fd, (struct sockaddr *)&address, sizeof(address)))
		err(1, "%s", path);
	return fd;
}

/* A broadcast may come at any time, and is left out. */
static int print_replies(int fd)
{
	FILE *from = fdopen(fd, "r");
	size_t capacity = 0;
	char *line = NULL;

	shutdown(fd, SHUT_WR);
	while (from && getdelim(&line, &capacity, '\0', from) > 0)
		if (*line != '6')
			puts(line);
	free(line);
	return !from || !feof(from);
}

static int send_input(int fd, size_t step)
{
	static char bytes[65536];
	ssize_t got;

	while ((got = read(STDIN_FILENO, bytes, step)) > 0)
		if (write(fd, bytes, got) != got)
			err(1, "write");
	return print_replies(fd);
}

static void say_ready(void)
{
	puts("ready");
	fflush(stdout);
}

static int stay_silent(const char *path, long count)
{
	while (count--)
		send(connect_to(path), request, 5, MSG_NOSIGNAL);
	say_ready();
	return pause();
}

static int stay_deaf(int fd)
{
	struct pollfd room = { fd, POLLOUT, 0 };

	while (poll(&room, 1, 300) > 0)
		send(fd, request, sizeof(request), MSG_DONTWAIT);
	say_ready();
	return pause();
}

static int flood(int fd)
{
	char bytes[4096];

	say_ready();
	for (;;) {
		struct pollfd either = { fd, POLLIN | POLLOUT, 0 };

		if (poll(&either, 1, -1) < 0 || either.revents & POLLHUP)
			return 1;
		while (send(fd, request, sizeof(request), MSG_DONTWAIT) > 0)
			continue;
		recv(fd, bytes, sizeof(bytes), MSG_DONTWAIT);
	}
}

static int lingering_socket(void)
{
	static const char filler[65536];
	struct sockaddr_in address = { .sin_family = AF_INET };
	socklen_t size = sizeof(address);
	struct linger hour = { 1, 3600 };
	int server = socket(AF_INET, SOCK_STREAM, 0);
	int fd = socket(AF_INET, SOCK_STREAM, 0);

	address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
	if (bind(server, (struct sockaddr *)&address, size) ||
	    listen(server, 1) ||
	    getsockname(server, (struct sockaddr *)&address, &size) ||
	    connect(fd, (struct sockaddr *)&address, size) ||
	    setsockopt(fd, SOL_SOCKET, SO_LINGER, &hour, sizeof(hour)))
		err(1, "lingering socket");
	while (send(fd, filler, sizeof(filler), MSG_DONTWAIT) > 0)
		continue;
	return fd;
}

/* The request ends only after our close(), so the daemon's is the last. */
static int pass(int to, int fd)
{
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(fd))] = { 0 };
	struct iovec data = { "1 socket pin", 12 };
	struct msghdr message = { .msg_iov = &data,
				  .msg_iovlen = 1,
				  .msg_control = control,
				  .msg_controllen = sizeof(control) };

	*(struct cmsghdr *)control = (struct cmsghdr){ CMSG_LEN(sizeof(fd)),
						       SOL_SOCKET, SCM_RIGHTS };
	memcpy(control + CMSG_LEN(0), &fd, sizeof(fd));
	if (sendmsg(to, &message, 0) < 0 || close(fd) || write(to, "", 1) < 0)
		err(1, "pass");
	return print_replies(to);
}

int main(int argc, char **argv)
{
	const char *mode = argc > 2 ? argv[2] : "";

	if (!strcmp(mode, "send") || !strcmp(mode, "trickle"))
		return send_input(connect_to(argv[1]),
				  *mode == 's' ? 65536 : 1);
	if (!strcmp(mode, "silent") && argc == 4)
		return stay_silent(argv[1], strtol(argv[3], NULL, 10));
	if (!strcmp(mode, "deaf"))
		return stay_deaf(connect_to(argv[1]));
	if (!strcmp(mode, "flood"))
		return flood(connect_to(argv[1]));
	if (!strcmp(mode, "file"))
		return pass(connect_to(argv[1]), dup(STDERR_FILENO));
	if (!strcmp(mode, "unix"))
		return pass(connect_to(argv[1]),
			    socket(AF_UNIX, SOCK_DGRAM, 0));
	if (!strcmp(mode, "linger"))
		return pass(connect_to(argv[1]), lingering_socket());
	errx(2, "usage: netd-peer SOCKET MODE");
}
