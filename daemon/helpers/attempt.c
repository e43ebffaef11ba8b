#include "daemon/helpers/attempt.h"

#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>

/* The calls that later versions prefer are not in c-ares 1.18. */
#define CARES_NO_DEPRECATED
#include <ares.h>

#include "daemon/helpers/daemon.h"
#include "daemon/server/loop.h"

/* c-ares doubles the time for each try. */
#define FIRST_TRY_MS 1000
#define TRIES 3
#define MAX_SOCKETS 4

struct attempt_socket {
	struct watch watch; /* first, so that a watch is its socket */
	struct attempt *attempt; /* NULL while it is free */
};

struct attempt {
	struct timer timer; /* first, so that a timer is its attempt */
	struct attempt_socket sockets[MAX_SOCKETS];
	ares_channel channel;
	uint32_t net_id;
	struct host_address server;
	struct dns_key key;
	attempt_fn *done;
	void *owner;
	bool is_over;
	struct dns_answer *answer;
};

static ares_socket_t open_socket(int family, int type, int protocol,
				 void *attempt)
{
	(void)protocol;
	return daemon_socket(((struct attempt *)attempt)->net_id, family, type);
}

static int close_socket(ares_socket_t fd, void *attempt)
{
	(void)attempt;
	return close(fd);
}

/* c-ares 1.18 has no way to give a link-local server's interface. */
static int connect_socket(ares_socket_t fd, const struct sockaddr *address,
			  ares_socklen_t size, void *attempt)
{
	struct sockaddr_in6 scoped;

	if (size != sizeof(scoped))
		return connect(fd, address, size);
	memcpy(&scoped, address, sizeof(scoped));
	scoped.sin6_scope_id = ((struct attempt *)attempt)->server.ifindex;
	return connect(fd, (struct sockaddr *)&scoped, size);
}

static ares_ssize_t receive(ares_socket_t fd, void *bytes, size_t size,
			    int flags, struct sockaddr *from,
			    ares_socklen_t *from_size, void *attempt)
{
	(void)attempt;
	return recvfrom(fd, bytes, size, flags, from, from_size);
}

/* Helpers inherit the daemon's disregard of SIGPIPE. */
static ares_ssize_t send_parts(ares_socket_t fd, const struct iovec *parts,
			       int count, void *attempt)
{
	(void)attempt;
	return writev(fd, parts, count);
}

/* The owner is not told from within c-ares, as it will free the channel. */
static void go_on(struct attempt *attempt)
{
	struct timeval room;
	const struct timeval *wait =
		attempt->is_over ? NULL
				 : ares_timeout(attempt->channel, NULL, &room);

	timer_start(&attempt->timer,
		    wait ? (unsigned int)(wait->tv_sec * 1000 +
					  wait->tv_usec / 1000 + 1)
			 : 0);
}

static void on_time(struct timer *timer)
{
	struct attempt *attempt = (struct attempt *)(void *)timer;
	struct dns_answer *answer = attempt->answer;

	if (attempt->is_over) {
		attempt->answer = NULL;
		attempt->done(attempt->owner, attempt, answer);
		return;
	}
	ares_process_fd(attempt->channel, ARES_SOCKET_BAD, ARES_SOCKET_BAD);
	go_on(attempt);
}

static void on_socket(struct watch *watch, uint32_t events)
{
	struct attempt *attempt =
		((struct attempt_socket *)(void *)watch)->attempt;
	bool was_over = attempt->is_over;

	ares_process_fd(attempt->channel,
			events & ~(uint32_t)EPOLLOUT ? watch->fd
						     : ARES_SOCKET_BAD,
			events & EPOLLOUT ? watch->fd : ARES_SOCKET_BAD);
	if (!was_over)
		go_on(attempt);
}

static struct attempt_socket *find_socket(struct attempt *attempt, int fd)
{
	struct attempt_socket *unused = NULL;

	for (size_t i = 0; i < MAX_SOCKETS; i++) {
		if (!attempt->sockets[i].attempt)
			unused = &attempt->sockets[i];
		else if (attempt->sockets[i].watch.fd == fd)
			return &attempt->sockets[i];
	}
	return unused;
}

/* A socket that cannot be watched lets its question time out. */
static void watch_socket(void *attempt, ares_socket_t fd, int readable,
			 int writable)
{
	struct attempt_socket *socket = find_socket(attempt, fd);
	uint32_t events =
		(readable ? EPOLLIN : 0U) | (writable ? EPOLLOUT : 0U);

	if (!socket)
		return;
	*socket = (struct attempt_socket){ { fd, on_socket },
					   events ? attempt : NULL };
	if (events)
		loop_watch(&socket->watch, events);
	else
		loop_unwatch(&socket->watch);
}

static void on_answer(void *context, int status, int timeouts,
		      unsigned char *bytes, int size)
{
	struct attempt *attempt = context;

	(void)timeouts;
	attempt->is_over = true;
	if (status == ARES_SUCCESS)
		attempt->answer =
			dns_read_answer(&attempt->key, bytes, (size_t)size);
}

static bool open_channel(struct attempt *attempt)
{
	static const struct ares_socket_functions functions = {
		open_socket, close_socket, connect_socket, receive, send_parts
	};
	static char no_file[] = "/dev/null", only_dns[] = "b";
	struct ares_addr_node server = { .family =
						 (int)attempt->server.family };
	struct ares_options options = {
		.flags = ARES_FLAG_EDNS | ARES_FLAG_NOCHECKRESP,
		.timeout = FIRST_TRY_MS,
		.tries = TRIES,
		.lookups = only_dns,
		.sock_state_cb = watch_socket,
		.sock_state_cb_data = attempt,
		.ednspsz = DNS_UPSTREAM_LIMIT,
		.resolvconf_path = no_file,
	};
	int given = ARES_OPT_FLAGS | ARES_OPT_TIMEOUTMS | ARES_OPT_TRIES |
		    ARES_OPT_LOOKUPS | ARES_OPT_SOCK_STATE_CB |
		    ARES_OPT_EDNSPSZ | ARES_OPT_RESOLVCONF;

	if (ares_init_options(&attempt->channel, &options, given) !=
	    ARES_SUCCESS)
		return false;
	ares_set_socket_functions(attempt->channel, &functions, attempt);
	memcpy(&server.addr, attempt->server.bytes, sizeof(server.addr));
	return ares_set_servers(attempt->channel, &server) == ARES_SUCCESS;
}

struct attempt *attempt_start(uint32_t net_id,
			      const struct host_address *server,
			      const struct dns_key *key, attempt_fn *done,
			      void *owner)
{
	struct attempt *attempt = malloc(sizeof(*attempt));
	uint8_t query[DNS_QUERY_BYTES];
	uint16_t id;

	if (!attempt)
		return NULL;
	*attempt = (struct attempt){ .timer.expired = on_time,
				     .net_id = net_id,
				     .server = *server,
				     .key = *key,
				     .done = done,
				     .owner = owner };
	if (getrandom(&id, sizeof(id), 0) == sizeof(id) &&
	    open_channel(attempt))
		ares_send(attempt->channel, query,
			  (int)dns_write_query(key, id, query), on_answer,
			  attempt);
	else
		attempt->is_over = true;
	go_on(attempt);
	return attempt;
}

void attempt_free(struct attempt *attempt)
{
	if (!attempt)
		return;
	if (attempt->channel)
		ares_destroy(attempt->channel);
	timer_stop(&attempt->timer);
	free(attempt->answer);
	free(attempt);
}
