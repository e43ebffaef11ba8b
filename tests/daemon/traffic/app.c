/*
 * An app for the tests: does the steps on its command line, in order, on one
 * socket at a time. It ends at the first that fails, and says why.
 */
#include <err.h>
#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/udp.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/client/lib/netutils.h"

#define ECHO_PORT "7007"
#define PATIENCE_SECONDS 20

static int fd = -1;
static char payload[65536];

static long must(long result, const char *what)
{
	if (result < 0)
		err(1, "%s", what);
	return result;
}

static unsigned int number(const char *word)
{
	return (unsigned int)strtoul(word, NULL, 10);
}

static int open_socket(const char *host, int type, int flags)
{
	struct addrinfo hints = { .ai_socktype = type,
				  .ai_flags = AI_NUMERICHOST },
			*found;
	struct timeval patience = { .tv_sec = PATIENCE_SECONDS };

	if (getaddrinfo(host, ECHO_PORT, &hints, &found))
		errx(2, "%s is not an address", host);

	int made = (int)must(socket(found->ai_family, type, 0), "socket");

	if (flags & AI_PASSIVE) {
		must(bind(made, found->ai_addr, found->ai_addrlen), "bind");
	} else {
		setsockopt(made, SOL_SOCKET, SO_RCVTIMEO, &patience,
			   sizeof(patience));
		must(connect(made, found->ai_addr, found->ai_addrlen),
		     "connect");
	}
	freeaddrinfo(found);
	return made;
}

static void use(int next)
{
	if (fd >= 0)
		close(fd);
	fd = next;
}

static void udp(char **words)
{
	use(open_socket(words[0], SOCK_DGRAM, 0));
}

static void tcp(char **words)
{
	use(open_socket(words[0], SOCK_STREAM, 0));
}

static void local(char **words)
{
	(void)words;
	use(socket(AF_UNIX, SOCK_DGRAM, 0));
}

static void tag(char **words)
{
	must(netutils_tag(NULL, fd, number(words[0]), NETUTILS_OWN_UID), "tag");
}

static void bill(char **words)
{
	must(netutils_tag(NULL, fd, number(words[0]), number(words[1])),
	     "bill");
}

static void untag(char **words)
{
	(void)words;
	must(netutils_untag(NULL, fd), "untag");
}

static void segment(char **words)
{
	int size = (int)number(words[0]);

	must(setsockopt(fd, SOL_UDP, UDP_SEGMENT, &size, sizeof(size)),
	     "segment");
}

static void no_checksum(char **words)
{
	(void)words;
	must(setsockopt(fd, SOL_SOCKET, SO_NO_CHECK, &(int){ 1 }, sizeof(int)),
	     "no-checksum");
}

static void may_fragment(char **words)
{
	(void)words;
	must(setsockopt(fd, IPPROTO_IP, IP_MTU_DISCOVER,
			&(int){ IP_PMTUDISC_DONT }, sizeof(int)),
	     "may-fragment");
}

/* So that a checksum depends on the payload. */
static void fill(char **words)
{
	for (size_t i = 0; i < sizeof(payload); i++)
		payload[i] = (char)(i * number(words[0]) / 7);
}

/* One at a time, so that no queue overflows and the counts are exact. */
static void exchange(size_t size)
{
	must(send(fd, payload, size, 0), "send");
	while (size) {
		size_t got = (size_t)must(recv(fd, payload, size, 0), "recv");

		if (!got)
			errx(1, "the peer hung up");
		size -= got;
	}
}

static void echo(char **words)
{
	for (unsigned int left = number(words[0]); left; left--)
		exchange(number(words[1]));
}

static void echo_until(char **words)
{
	unsigned long count = 0;

	for (; access(words[0], F_OK); count++)
		exchange(number(words[1]));
	printf("%lu\n", count);
}

/* Prints how many the kernel let out. */
static void offer(char **words)
{
	unsigned int taken = 0;

	for (unsigned int left = number(words[0]); left; left--)
		taken += send(fd, payload, number(words[1]), 0) >= 0;
	printf("%u\n", taken);
}

static void each_tag(char **words)
{
	struct netutils *daemon = netutils_open(NULL, NETUTILS_APPS);

	for (unsigned int i = number(words[1]); i <= number(words[2]); i++) {
		udp(words);
		must(netutils_tag(daemon, fd, i, NETUTILS_OWN_UID), "tag");
		exchange(number(words[3]));
	}
	netutils_close(daemon);
}

static void each_owner(char **words)
{
	for (uid_t uid = number(words[0]); uid <= number(words[1]); uid++) {
		must(fchown(fd, uid, (gid_t)-1), "fchown");
		exchange(number(words[2]));
	}
}

static void wait_for(char **words)
{
	while (access(words[0], F_OK))
		usleep(10000);
}

static void reset(char **words)
{
	struct linger at_once = { .l_onoff = 1 };

	(void)words;
	setsockopt(fd, SOL_SOCKET, SO_LINGER, &at_once, sizeof(at_once));
	use(-1);
}

static void echo_stream(int stream)
{
	ssize_t got;

	while ((got = recv(stream, payload, sizeof(payload), 0)) > 0)
		send(stream, payload, (size_t)got, MSG_NOSIGNAL);
	_exit(0);
}

static void echo_datagram(int datagrams)
{
	struct sockaddr_storage from;
	socklen_t size = sizeof(from);
	ssize_t got = recvfrom(datagrams, payload, sizeof(payload), 0,
			       (struct sockaddr *)&from, &size);

	if (got >= 0)
		sendto(datagrams, payload, (size_t)got, 0,
		       (struct sockaddr *)&from, size);
}

/* Echoes UDP and TCP of both families, for ever. The listener may be tagged. */
static void serve(char **words)
{
	struct pollfd ready[] = {
		{ open_socket("::", SOCK_DGRAM, AI_PASSIVE), POLLIN, 0 },
		{ open_socket("::", SOCK_STREAM, AI_PASSIVE), POLLIN, 0 },
	};

	use(ready[1].fd);
	if (number(words[0]))
		tag(words);
	signal(SIGCHLD, SIG_IGN);
	must(listen(fd, SOMAXCONN), "listen");
	while (must(poll(ready, 2, -1), "poll")) {
		if (ready[0].revents)
			echo_datagram(ready[0].fd);
		if (!ready[1].revents)
			continue;

		int stream = (int)must(accept(fd, NULL, NULL), "accept");

		if (!must(fork(), "fork"))
			echo_stream(stream);
		close(stream);
	}
}

static const struct step {
	const char *name;
	int words;
	void (*run)(char **words);
} steps[] = {
	{ "udp", 1, udp }, /* ADDRESS */
	{ "tcp", 1, tcp }, /* ADDRESS */
	{ "unix", 0, local },
	{ "tag", 1, tag }, /* TAG */
	{ "bill", 2, bill }, /* TAG UID */
	{ "untag", 0, untag },
	{ "segment", 1, segment }, /* SIZE */
	{ "no-checksum", 0, no_checksum },
	{ "may-fragment", 0, may_fragment },
	{ "fill", 1, fill }, /* SEED */
	{ "echo", 2, echo }, /* COUNT SIZE */
	{ "echo-until", 2, echo_until }, /* FILE SIZE */
	{ "offer", 2, offer }, /* COUNT SIZE */
	{ "each-tag", 4, each_tag }, /* ADDRESS FIRST LAST SIZE */
	{ "each-owner", 3, each_owner }, /* FIRST LAST SIZE */
	{ "wait-for", 1, wait_for }, /* FILE */
	{ "reset", 0, reset },
	{ "serve", 1, serve }, /* TAG */
	{ 0 },
};

int main(int argc, char **argv)
{
	for (int at = 1; at < argc;) {
		const struct step *step = steps;

		while (step->name && strcmp(step->name, argv[at]) != 0)
			step++;
		if (!step->name || at + step->words >= argc)
			errx(2, "%s: no such step, or too few words", argv[at]);
		step->run(&argv[at + 1]);
		at += 1 + step->words;
	}
	return 0;
}
