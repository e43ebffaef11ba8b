/* The resolver's clients by TCP. A connection may have many queries under way. */
#include <errno.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/helpers/daemon.h"
#include "daemon/helpers/peers.h"
#include "daemon/helpers/serve.h"

#define MAX_CONNECTIONS 128
#define IDLE_MS 10000
#define INPUT_BYTES 2048
/* A client that leaves this much unread is closed. */
#define OUTPUT_BYTES 262144

struct connection {
	struct watch watch; /* first, so that a watch is its connection */
	struct timer closing;
	struct claimant claimant;
	uint32_t mark;
	size_t unanswered;
	bool has_said_all, is_broken;
	size_t length;
	uint8_t input[INPUT_BYTES];
};

static struct places connections = PLACES(MAX_CONNECTIONS);

static struct connection *connection_of(int fd)
{
	for_each_item(const struct place, place, &connections.held)
		if (((struct connection *)place->holder)->watch.fd == fd)
			return place->holder;
	return NULL;
}

static void close_connection(struct connection *connection)
{
	places_leave(&connections, connection);
	serve_forget(connection->watch.fd);
	timer_stop(&connection->closing);
	loop_unwatch(&connection->watch);
	close(connection->watch.fd);
	free(connection);
}

void serve_close_connections(void)
{
	while (connections.held.count)
		close_connection(places_any(&connections));
}

static void on_closing(struct timer *timer)
{
	close_connection(CONTAINER_OF(timer, struct connection, closing));
}

/* It is closed from the loop, as its caller may still be using it. */
static void keep_or_close(struct connection *connection)
{
	bool is_over = connection->is_broken ||
		       (connection->has_said_all && !connection->unanswered);

	if (connection->is_broken || connection->has_said_all)
		loop_unwatch(&connection->watch);
	timer_start(&connection->closing, is_over ? 0 : IDLE_MS);
}

static void send_reply(const struct origin *origin, const uint8_t *reply,
		       size_t size)
{
	static uint8_t framed[NS_INT16SZ + DNS_MAX_BYTES];
	struct connection *connection = connection_of(origin->fd);

	if (connection->is_broken)
		return;
	ns_put16((unsigned int)size, framed);
	memcpy(framed + NS_INT16SZ, reply, size);
	size += NS_INT16SZ;
	connection->unanswered--;
	connection->is_broken =
		send(origin->fd, framed, size, MSG_NOSIGNAL) != (ssize_t)size;
	keep_or_close(connection);
}

static struct claimant claimant_of(const struct origin *origin)
{
	return connection_of(origin->fd)->claimant;
}

static void serve_whole_queries(struct connection *connection)
{
	struct origin origin = { .send = send_reply,
				 .claimant = claimant_of,
				 .fd = connection->watch.fd,
				 .by_tcp = true,
				 .mark = connection->mark };

	while (!connection->is_broken && connection->length >= NS_INT16SZ) {
		size_t size = NS_INT16SZ + ns_get16(connection->input);

		connection->is_broken = size > INPUT_BYTES;
		if (connection->length < size)
			break;
		connection->unanswered++;
		if (!serve_query(&origin, connection->input + NS_INT16SZ,
				 size - NS_INT16SZ))
			connection->is_broken = true;
		connection->length -= size;
		memmove(connection->input, connection->input + size,
			connection->length);
	}
}

static void on_input(struct watch *watch, uint32_t events)
{
	struct connection *connection = (struct connection *)(void *)watch;
	int fd = watch->fd;
	ssize_t got = recv(fd, connection->input + connection->length,
			   INPUT_BYTES - connection->length, 0);

	(void)events;
	connection->is_broken |= got < 0 && errno != EAGAIN;
	connection->has_said_all = !got;
	/* That may close every connection. */
	daemon_catch_up();
	if (!connection_of(fd))
		return;
	if (got > 0)
		connection->length += (size_t)got;
	serve_whole_queries(connection);
	keep_or_close(connection);
}

static bool admit(struct connection *connection)
{
	const struct place *lost =
		places_first_to_go(&connections, clock_now());

	if (lost)
		close_connection(lost->holder);
	return places_take(&connections, connection->claimant, connection,
			   clock_now());
}

/* The kernel gives an accepted socket the mark of its first packet. */
void serve_connection(struct watch *watch, uint32_t events)
{
	struct sockaddr_in6 peer = { 0 };
	socklen_t size = sizeof(peer);
	int fd = accept4(watch->fd, (struct sockaddr *)&peer, &size,
			 SOCK_NONBLOCK | SOCK_CLOEXEC);
	struct connection *connection =
		fd < 0 ? NULL : calloc(1, sizeof(*connection));

	(void)events;
	if (!connection) {
		if (fd >= 0)
			close(fd);
		return;
	}
	connection->watch = (struct watch){ fd, on_input };
	connection->closing.expired = on_closing;
	connection->claimant = peers_identify(watch->fd, IPPROTO_TCP, &peer);
	size = sizeof(connection->mark);
	getsockopt(fd, SOL_SOCKET, SO_MARK, &connection->mark, &size);
	setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &(int){ OUTPUT_BYTES },
		   sizeof(int));
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
	connection->is_broken =
		!admit(connection) || loop_watch(&connection->watch, EPOLLIN);
	keep_or_close(connection);
}
