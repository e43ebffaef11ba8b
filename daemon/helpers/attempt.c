#include "daemon/helpers/attempt.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/helpers/daemon.h"
#include "daemon/server/loop.h"

#define TRIES 4
/* One lost packet must not cost a client its signatures. */
#define TRIES_BEFORE_PLAIN 2

/* The first is within the second that some clients wait, and the sum is what libc waits. */
static const unsigned int waits_ms[TRIES] = { 800, 1600, 3200, 4400 };

struct attempt {
	struct timer timer; /* first, so that a timer is its attempt */
	struct watch udp,
		tcp; /* each has the descriptor -1 while it is closed */
	uint32_t net_id;
	const struct host_address *server;
	const struct dns_key *key;
	attempt_fn *done;
	void *owner;
	/* A query's id is this plus its form, so a reply tells which form it is for. */
	uint16_t first_id;
	unsigned int tries, form, tcp_form;
	bool has_sent[DNS_FORMS], was_truncated;
};

static uint8_t received[NS_INT16SZ + DNS_MAX_BYTES];

static int connect_to(int fd, const struct host_address *server)
{
	struct sockaddr_in ipv4 = { .sin_family = AF_INET,
				    .sin_port = htons(NS_DEFAULTPORT) };
	struct sockaddr_in6 ipv6 = { .sin6_family = AF_INET6,
				     .sin6_port = htons(NS_DEFAULTPORT),
				     .sin6_scope_id = server->ifindex };

	memcpy(&ipv4.sin_addr, server->bytes, sizeof(ipv4.sin_addr));
	memcpy(&ipv6.sin6_addr, server->bytes, sizeof(ipv6.sin6_addr));
	if (server->family == AF_INET)
		return connect(fd, (struct sockaddr *)&ipv4, sizeof(ipv4));
	return connect(fd, (struct sockaddr *)&ipv6, sizeof(ipv6));
}

static bool open_socket(const struct attempt *attempt, struct watch *watch,
			int type, uint32_t events)
{
	watch->fd = daemon_socket(attempt->net_id, (int)attempt->server->family,
				  type);
	return watch->fd >= 0 &&
	       (!connect_to(watch->fd, attempt->server) ||
		errno == EINPROGRESS) &&
	       !loop_watch(watch, events);
}

static void close_socket(struct watch *watch)
{
	if (watch->fd < 0)
		return;
	loop_unwatch(watch);
	close(watch->fd);
	watch->fd = -1;
}

static size_t write_query(const struct attempt *attempt, unsigned int form,
			  uint8_t bytes[DNS_QUERY_BYTES])
{
	return dns_write_query(attempt->key,
			       (uint16_t)(attempt->first_id + form), form,
			       bytes);
}

/* A full queue is as a lost packet. */
static void send_datagram(struct attempt *attempt)
{
	uint8_t query[DNS_QUERY_BYTES];
	size_t size = write_query(attempt, attempt->form, query);

	attempt->has_sent[attempt->form] = true;
	if (attempt->udp.fd >= 0 && send(attempt->udp.fd, query, size, 0) < 0 &&
	    errno != EAGAIN && errno != ENOBUFS)
		close_socket(&attempt->udp);
}

/* Each event ends here, as the attempt may be gone afterwards. */
static void end_if_over(struct attempt *attempt, struct dns_answer *answer)
{
	if (answer || (attempt->udp.fd < 0 && attempt->tcp.fd < 0))
		attempt->done(attempt->owner, attempt, answer);
}

/* An answer to less than the key asks is not kept for later clients. */
static struct dns_answer *read_answer(const struct attempt *attempt,
				      unsigned int form, const uint8_t *bytes,
				      size_t size)
{
	struct dns_answer *answer = dns_read_answer(attempt->key, bytes, size);

	if (answer && dns_form_of(attempt->key) & ~form)
		answer->lifetime = 0;
	return answer;
}

/* Where TCP is blocked, the room that EDNS gives may be enough. */
static void give_up_tcp(struct attempt *attempt)
{
	close_socket(&attempt->tcp);
	send_datagram(attempt);
}

/* The reply waits in the kernel until it is whole, so a slow server takes no memory here. */
static void on_tcp_reply(struct watch *watch, uint32_t events)
{
	struct attempt *attempt = CONTAINER_OF(watch, struct attempt, tcp);
	ssize_t got = recv(watch->fd, received, sizeof(received), MSG_PEEK);
	const uint8_t *reply = received + NS_INT16SZ;
	size_t size = ns_get16(received);
	bool is_whole = got >= (ssize_t)(NS_INT16SZ + size);
	struct dns_answer *answer = NULL;

	if (!is_whole && events == EPOLLIN)
		return;
	if (is_whole && ns_get16(reply) == (uint16_t)(attempt->first_id +
						      attempt->tcp_form))
		answer = read_answer(attempt, attempt->tcp_form, reply, size);
	if (!answer)
		give_up_tcp(attempt);
	end_if_over(attempt, answer);
}

static void on_connected(struct watch *watch, uint32_t events)
{
	struct attempt *attempt = CONTAINER_OF(watch, struct attempt, tcp);
	uint8_t framed[NS_INT16SZ + DNS_QUERY_BYTES];
	size_t size =
		write_query(attempt, attempt->tcp_form, framed + NS_INT16SZ);

	(void)events;
	ns_put16((unsigned int)size, framed);
	size += NS_INT16SZ;
	watch->ready = on_tcp_reply;
	setsockopt(watch->fd, SOL_SOCKET, SO_RCVBUF,
		   &(int){ 2 * sizeof(received) }, sizeof(int));
	if (send(watch->fd, framed, size, MSG_NOSIGNAL) != (ssize_t)size ||
	    loop_watch(watch, EPOLLIN | EPOLLRDHUP | EPOLLET))
		give_up_tcp(attempt);
	end_if_over(attempt, NULL);
}

static void take_truncation(struct attempt *attempt, unsigned int form)
{
	if (form & DNS_WITH_EDNS)
		close_socket(&attempt->udp);
	if (attempt->was_truncated)
		return;
	attempt->was_truncated = true;
	attempt->tcp_form = form;
	attempt->form = form | DNS_WITH_EDNS;
	if (!open_socket(attempt, &attempt->tcp, SOCK_STREAM, EPOLLOUT))
		give_up_tcp(attempt);
}

/* Servers that do not know EDNS or a flag fail in many ways, so any failure counts. */
static void take_failure(struct attempt *attempt, unsigned int form)
{
	if (form != attempt->form)
		return;
	if (form == DNS_PLAIN || attempt->was_truncated)
		close_socket(&attempt->udp);
	attempt->form = DNS_PLAIN;
	send_datagram(attempt);
}

static struct dns_answer *take_datagram(struct attempt *attempt, size_t size)
{
	unsigned int form = (uint16_t)(ns_get16(received) - attempt->first_id);
	enum dns_verdict verdict = dns_judge(attempt->key, received, size);
	struct dns_answer *answer;

	if (verdict == DNS_STRAY || form >= DNS_FORMS ||
	    !attempt->has_sent[form])
		return NULL;
	if (verdict == DNS_TRUNCATED) {
		take_truncation(attempt, form);
		return NULL;
	}
	answer = read_answer(attempt, form, received, size);
	if (!answer)
		take_failure(attempt, form);
	return answer;
}

static void on_datagram(struct watch *watch, uint32_t events)
{
	struct attempt *attempt = CONTAINER_OF(watch, struct attempt, udp);
	ssize_t size = recv(watch->fd, received, sizeof(received), 0);

	(void)events;
	if (size < 0 && errno != EAGAIN)
		close_socket(watch);
	end_if_over(attempt,
		    size < 0 ? NULL : take_datagram(attempt, (size_t)size));
}

static void try_once(struct attempt *attempt)
{
	if (attempt->tries == TRIES_BEFORE_PLAIN && !attempt->was_truncated)
		attempt->form = DNS_PLAIN;
	timer_start(&attempt->timer, waits_ms[attempt->tries++]);
	send_datagram(attempt);
}

static void on_time(struct timer *timer)
{
	struct attempt *attempt = (struct attempt *)(void *)timer;

	if (attempt->tries == TRIES) {
		attempt->done(attempt->owner, attempt, NULL);
		return;
	}
	try_once(attempt);
	end_if_over(attempt, NULL);
}

struct attempt *attempt_start(uint32_t net_id,
			      const struct host_address *server,
			      const struct dns_key *key, attempt_fn *done,
			      void *owner)
{
	struct attempt *attempt = malloc(sizeof(*attempt));

	if (!attempt)
		return NULL;
	*attempt = (struct attempt){ .timer.expired = on_time,
				     .udp = { -1, on_datagram },
				     .tcp = { -1, on_connected },
				     .net_id = net_id,
				     .server = server,
				     .key = key,
				     .done = done,
				     .owner = owner,
				     .form = dns_form_of(key) };
	if (getrandom(&attempt->first_id, sizeof(attempt->first_id), 0) > 0 &&
	    open_socket(attempt, &attempt->udp, SOCK_DGRAM, EPOLLIN)) {
		try_once(attempt);
		if (attempt->udp.fd >= 0)
			return attempt;
	}
	attempt_free(attempt);
	return NULL;
}

void attempt_free(struct attempt *attempt)
{
	if (!attempt)
		return;
	close_socket(&attempt->udp);
	close_socket(&attempt->tcp);
	timer_stop(&attempt->timer);
	free(attempt);
}
