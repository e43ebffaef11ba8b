#include "tests/soak/flows.h"

#include "tests/soak/sockets.h"

#include <err.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

/* tests/soak/peers gives these out. The vocabulary never writes them. */
static const struct host {
	enum site site;
	const char *addresses[FAMILY_COUNT];
} device = { DEVICE, { "198.18.77.2", "2001:db8:5ec7::1" } },
  loopback = { DEVICE, { "127.0.0.1", "::1" } },
  internet = { INTERNET, { "172.31.77.9", "3fff:5ec7::9" } },
  client = { CLIENT, { "198.18.78.2", "2001:db8:5ec7:1::2" } };

/*
 * The ports and the mark are numbers that the vocabulary has, so that its rules
 * sometimes match. NAT sees only a connection's first packet, so some are new.
 */
static const struct flow {
	const char *name;
	const struct host *from, *to;
	int type;
	uint16_t port;
	int mark;
	bool is_new_each_time;
} flows[] = {
	{ "UDP", &device, &internet, SOCK_DGRAM, 1, 0, false },
	{ "marked UDP", &device, &client, SOCK_DGRAM, 2, 3, false },
	{ "loopback UDP", &loopback, &loopback, SOCK_DGRAM, 3, 0, false },
	{ "forwarded UDP", &client, &internet, SOCK_DGRAM, 4, 0, false },
	{ "TCP", &device, &internet, SOCK_STREAM, 5, 0, false },
	{ "forwarded TCP", &client, &internet, SOCK_STREAM, 6, 0, false },
	{ "new outgoing TCP", &device, &internet, SOCK_STREAM, 7, 0, true },
	{ "new incoming TCP", &internet, &device, SOCK_STREAM, 8, 0, true },
	{ "new forwarded TCP", &client, &internet, SOCK_STREAM, 9, 0, true },
};

/* A flow's sockets in one family. Those that are not open are 0. */
static struct ends {
	int listener, client, server;
} all_ends[FAMILY_COUNT][COUNT(flows)];

static int open_server(const struct flow *flow, enum family family)
{
	union address address =
		address_of(flow->to->addresses[family], flow->port);
	int fd = socket_open(flow->to->site, address.any.sa_family, flow->type,
			     0);

	if (bind(fd, &address.any, sizeof(address)) != 0 ||
	    (flow->type == SOCK_STREAM && listen(fd, 8) != 0))
		err(2, "cannot serve the %s flow", flow->name);
	return fd;
}

/* The kernel chooses the source address, as it does for an app. */
static int open_client(const struct flow *flow, enum family family)
{
	union address address =
		address_of(flow->to->addresses[family], flow->port);
	int fd = socket_open(flow->from->site, address.any.sa_family,
			     flow->type, 0);

	if (flow->mark)
		socket_set(fd, SOL_SOCKET, SO_MARK, flow->mark);
	/* A failure shows when the connection does not arrive. */
	(void)!connect(fd, &address.any, sizeof(address));
	return fd;
}

static bool connect_ends(const struct flow *flow, enum family family,
			 struct ends *ends)
{
	ends->client = open_client(flow, family);
	if (flow->type == SOCK_DGRAM)
		return true;
	if (!socket_await(ends->listener))
		return false;
	ends->server = accept4(ends->listener, NULL, NULL,
			       SOCK_NONBLOCK | SOCK_CLOEXEC);
	if (ends->server < 0)
		ends->server = 0;
	return ends->server != 0;
}

/* With a reset, so that nothing of the connection stays behind. */
static void end_socket(int *fd)
{
	static const struct linger at_once = { .l_onoff = 1 };

	if (!*fd)
		return;
	setsockopt(*fd, SOL_SOCKET, SO_LINGER, &at_once, sizeof(at_once));
	close(*fd);
	*fd = 0;
}

/* A UDP server has no peer of its own, so it answers `*sender`. */
static bool pass_message(const struct flow *flow, int from, int to,
			 union address *sender)
{
	size_t size = strlen(flow->name);
	socklen_t sender_size = sizeof(*sender);
	bool is_answer = flow->type == SOCK_DGRAM && sender->any.sa_family;
	char got[64];

	if (sendto(from, flow->name, size, MSG_NOSIGNAL,
		   is_answer ? &sender->any : NULL,
		   is_answer ? sender_size : 0) != (ssize_t)size ||
	    !socket_await(to) ||
	    recvfrom(to, got, sizeof(got), 0, &sender->any, &sender_size) !=
		    (ssize_t)size)
		return false;
	/* An acknowledgement that waited could draw a second copy. */
	if (flow->type == SOCK_STREAM)
		socket_set(to, IPPROTO_TCP, TCP_QUICKACK, 1);
	return memcmp(got, flow->name, size) == 0;
}

static bool exchange(const struct flow *flow, enum family family,
		     struct ends *ends)
{
	union address sender = { 0 };
	bool whole;

	if (!flow->is_new_each_time)
		return pass_message(flow, ends->client, ends->server,
				    &sender) &&
		       pass_message(flow, ends->server, ends->client, &sender);
	whole = connect_ends(flow, family, ends);
	end_socket(&ends->client);
	end_socket(&ends->server);
	return whole;
}

static void open_flow(const struct flow *flow, enum family family,
		      struct ends *ends)
{
	end_socket(&ends->client);
	end_socket(&ends->server);
	end_socket(&ends->listener);
	if (flow->type == SOCK_DGRAM)
		ends->server = open_server(flow, family);
	else
		ends->listener = open_server(flow, family);
	if (!flow->is_new_each_time && !connect_ends(flow, family, ends))
		errx(2, "cannot start the %s flow", flow->name);
}

void flows_open(void)
{
	for (enum family family = 0; family < FAMILY_COUNT; family++)
		for (size_t i = 0; i < COUNT(flows); i++)
			open_flow(&flows[i], family, &all_ends[family][i]);
}

const char *flows_exchange(void)
{
	static char name[64];

	for (enum family family = 0; family < FAMILY_COUNT; family++) {
		for (size_t i = 0; i < COUNT(flows); i++) {
			if (exchange(&flows[i], family, &all_ends[family][i]))
				continue;
			snprintf(name, sizeof(name), "%s over IPv%d",
				 flows[i].name, family == IPV4 ? 4 : 6);
			return name;
		}
	}
	return NULL;
}

bool flows_use_address(int family, const uint8_t *address)
{
	return address_is(family, address, internet.addresses) ||
	       address_is(family, address, client.addresses) ||
	       address_is(family, address, loopback.addresses);
}
