/*
 * Shows where packets go.
 *
 *   netd-probe serve NAME         answers TCP and UDP with NAME
 *   netd-probe ask [STEP]... IP   prints the answer, or the call that failed
 *   netd-probe advertise DEVICE [SECONDS [HEX]]
 *                                 sends one router advertisement, with those options
 *   netd-probe look-up ID HOST    prints its addresses, or the error
 *   netd-probe query IP HEX [STEP]...
 *                                 sends that to port 53, and prints the reply's end
 *
 * The steps run in their order: select=ID, protect, pin, mark=N, device=NAME,
 * connect, and process=ID, which selects for the process and makes a new socket.
 * `udp` comes first. `show` prints the mark and ends, and `wait` waits for a line of
 * standard input. `hold` asks again on the same connection for each such line.
 */
#include <err.h>
#include <errno.h>
#include <net/if.h>
#include <netdb.h>
#include <netinet/icmp6.h>
#include <netinet/in.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "daemon/client/lib/netutils.h"

#define PORT 7000
#define PORT_TEXT "7000"
#define MAX_PEERS 64

static int listen_on(int type)
{
	struct sockaddr_in6 any = { .sin6_family = AF_INET6,
				    .sin6_port = htons(PORT) };
	int fd = socket(AF_INET6, type, 0), on = 1;

	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
	/* An answer has to come from the address that was asked. */
	setsockopt(fd, IPPROTO_IPV6, IPV6_RECVPKTINFO, &on, sizeof(on));
	if (bind(fd, (struct sockaddr *)&any, sizeof(any)) ||
	    (type == SOCK_STREAM && listen(fd, MAX_PEERS)))
		err(1, "listen");
	return fd;
}

static bool answer(int fd, char *name)
{
	_Alignas(struct cmsghdr) char control[128];
	struct sockaddr_in6 from;
	char question;
	struct iovec data = { &question, 1 };
	struct msghdr message = { .msg_name = &from,
				  .msg_namelen = sizeof(from),
				  .msg_iov = &data,
				  .msg_iovlen = 1,
				  .msg_control = control,
				  .msg_controllen = sizeof(control) };

	if (recvmsg(fd, &message, 0) <= 0)
		return false;
	data = (struct iovec){ name, strlen(name) };
	sendmsg(fd, &message, MSG_NOSIGNAL);
	return true;
}

static int serve(char *name)
{
	struct pollfd fds[MAX_PEERS] = { { listen_on(SOCK_DGRAM), POLLIN, 0 },
					 { listen_on(SOCK_STREAM), POLLIN,
					   0 } };
	nfds_t count = 2;

	while (poll(fds, count, -1) > 0) {
		if (fds[0].revents)
			answer(fds[0].fd, name);
		for (nfds_t i = count; i-- > 2;) {
			if (fds[i].revents && !answer(fds[i].fd, name)) {
				close(fds[i].fd);
				fds[i] = fds[--count];
			}
		}
		if (fds[1].revents && count < MAX_PEERS)
			fds[count++] =
				(struct pollfd){ accept(fds[1].fd, NULL, NULL),
						 POLLIN, 0 };
	}
	return 1;
}

static void must(const char *what, long result)
{
	if (result >= 0)
		return;
	printf("%s: %s\n", what, strerrorname_np(errno));
	exit(1);
}

static struct addrinfo *to;

static void renew_socket(int fd)
{
	int new = socket(to->ai_family, to->ai_socktype, 0);

	must("socket", new);
	dup2(new, fd);
	close(new);
}

static void take_step(int fd, const char *step)
{
	const char *value = strchrnul(step, '=');
	unsigned int number = *value ? strtoul(++value, NULL, 0) : 0;
	socklen_t size = sizeof(number);

	if (!strncmp(step, "select=", 7)) {
		must("select", netutils_select_network(NULL, fd, number));
	} else if (!strncmp(step, "process=", 8)) {
		must("process", netutils_select_process_network(NULL, number));
		renew_socket(fd);
	} else if (!strcmp(step, "connect")) {
		must("connect", connect(fd, to->ai_addr, to->ai_addrlen));
	} else if (!strcmp(step, "wait")) {
		puts("waiting");
		fflush(stdout);
		getchar();
	} else if (!strcmp(step, "protect")) {
		must("protect", netutils_protect(NULL, fd));
	} else if (!strcmp(step, "pin")) {
		must("pin", netutils_pin(NULL, fd));
	} else if (!strncmp(step, "mark=", 5)) {
		must("mark",
		     setsockopt(fd, SOL_SOCKET, SO_MARK, &number, size));
	} else if (!strncmp(step, "device=", 7)) {
		must("device", setsockopt(fd, SOL_SOCKET, SO_BINDTODEVICE,
					  value, strlen(value)));
	} else if (!strcmp(step, "show")) {
		must("show",
		     getsockopt(fd, SOL_SOCKET, SO_MARK, &number, &size));
		printf("0x%x\n", number);
		exit(0);
	} else if (strcmp(step, "udp") != 0 && strcmp(step, "hold") != 0) {
		errx(2, "%s: no such step", step);
	}
}

static int ask(char **steps, int count)
{
	struct addrinfo hints = { .ai_flags = AI_NUMERICHOST };
	struct timeval patience = { .tv_sec = 10 };
	bool hold = false;
	char line[64];
	int fd;

	hints.ai_socktype = strcmp(steps[0], "udp") ? SOCK_STREAM : SOCK_DGRAM;
	if (getaddrinfo(steps[--count], PORT_TEXT, &hints, &to))
		errx(2, "%s: not an address", steps[count]);
	must("socket", fd = socket(to->ai_family, to->ai_socktype, 0));
	for (int i = 0; i < count; i++) {
		take_step(fd, steps[i]);
		hold |= !strcmp(steps[i], "hold");
	}
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof(patience));
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience));
	must("connect", connect(fd, to->ai_addr, to->ai_addrlen));
	do {
		ssize_t got;

		must("send", send(fd, "?", 1, MSG_NOSIGNAL));
		must("receive", got = recv(fd, line, sizeof(line), 0));
		printf("%.*s\n", (int)got, line);
		fflush(stdout);
	} while (hold && fgets(line, sizeof(line), stdin));
	return 0;
}

static size_t read_hex(const char *hex, uint8_t *bytes)
{
	size_t size = 0;

	for (; hex[0] && hex[1]; hex += 2)
		bytes[size++] = (uint8_t)strtoul((char[]){ hex[0], hex[1], 0 },
						 NULL, 16);
	return size;
}

static int advertise(char **words, int count)
{
	struct {
		struct nd_router_advert head;
		uint8_t options[2048];
	} message = { 0 };
	struct sockaddr_in6 all = { .sin6_family = AF_INET6,
				    .sin6_addr.s6_addr = { 0xff, 2, [15] = 1 },
				    .sin6_scope_id = if_nametoindex(words[0]) };
	int fd = socket(AF_INET6, SOCK_RAW, IPPROTO_ICMPV6), hops = 255;
	size_t size = sizeof(message.head);

	message.head.nd_ra_type = ND_ROUTER_ADVERT;
	message.head.nd_ra_router_lifetime =
		htons(count > 1 ? strtoul(words[1], NULL, 10) : 1800);
	if (count > 2)
		size += read_hex(words[2], message.options);
	setsockopt(fd, IPPROTO_IPV6, IPV6_MULTICAST_HOPS, &hops, sizeof(hops));
	must("send", sendto(fd, &message, size, 0, (struct sockaddr *)&all,
			    sizeof(all)));
	return 0;
}

static int look_up(const char *net_id, const char *host)
{
	struct sockaddr_storage found[4];
	int count = netutils_look_up(NULL, strtoul(net_id, NULL, 10), host,
				     AF_UNSPEC, found, 4);
	char text[NI_MAXHOST];

	must("look-up", count);
	for (int i = 0; i < count; i++)
		if (!getnameinfo((struct sockaddr *)&found[i], sizeof(*found),
				 text, sizeof(text), NULL, 0, NI_NUMERICHOST))
			printf("%s%c", text, i + 1 < count ? ' ' : '\n');
	return 0;
}

/* The last four bytes of a reply with one A record are its address. */
static int query(char **words, int count)
{
	struct addrinfo hints = { .ai_flags = AI_NUMERICHOST,
				  .ai_socktype = SOCK_DGRAM };
	struct timeval patience = { .tv_sec = 10 };
	uint8_t bytes[512];
	ssize_t got;
	int fd;

	if (getaddrinfo(words[0], "53", &hints, &to))
		errx(2, "%s: not an address", words[0]);
	must("socket", fd = socket(to->ai_family, SOCK_DGRAM, 0));
	for (int i = 2; i < count; i++)
		take_step(fd, words[i]);
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience));
	must("send", sendto(fd, bytes, read_hex(words[1], bytes), 0,
			    to->ai_addr, to->ai_addrlen));
	must("receive", got = recv(fd, bytes, sizeof(bytes), 0));
	if (bytes[3] & 15)
		printf("rcode %d\n", bytes[3] & 15);
	else
		printf("%u.%u.%u.%u\n", bytes[got - 4], bytes[got - 3],
		       bytes[got - 2], bytes[got - 1]);
	return 0;
}

int main(int argc, char **argv)
{
	/* A test can only end the subshell that started it. */
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	if (argc == 3 && !strcmp(argv[1], "serve"))
		return serve(argv[2]);
	if (argc > 2 && !strcmp(argv[1], "advertise"))
		return advertise(argv + 2, argc - 2);
	if (argc == 4 && !strcmp(argv[1], "look-up"))
		return look_up(argv[2], argv[3]);
	if (argc > 3 && !strcmp(argv[1], "query"))
		return query(argv + 2, argc - 2);
	if (argc > 2 && !strcmp(argv[1], "ask"))
		return ask(argv + 2, argc - 2);
	errx(2, "usage: netd-probe serve|ask|advertise|look-up|query WORD...");
}
