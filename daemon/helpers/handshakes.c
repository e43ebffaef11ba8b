/* Pings would not do, since many networks and servers drop or limit them. */
#include "daemon/helpers/handshakes.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/param.h>

#include "daemon/helpers/daemon.h"
#include "daemon/kernel/clock.h"

/* Home routers take 25 a second for a flood. */
#define HANDSHAKES 20
#define SPACING_MS 8
/* The kernel sends a SYN again after a second, and the answer to that one must not count. */
#define PATIENCE_MS 900
#define LONGEST_ROUND_TRIP_MS 3000

struct handshakes {
	struct pollfd waiting[HANDSHAKES];
	uint64_t sent_at[HANDSHAKES], took[HANDSHAKES];
	uint64_t quickest;
	uint32_t sent, answered;
};

/* The last ACK is held back, and a reset takes its place. So the server's program sees nothing. */
static int start_one(const struct sockaddr_storage *server)
{
	int fd = daemon_socket(0, server->ss_family, SOCK_STREAM);

	if (fd < 0 ||
	    setsockopt(fd, IPPROTO_TCP, TCP_QUICKACK, &(int){ 0 },
		       sizeof(int)) ||
	    setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){ 1, 0 },
		       sizeof(struct linger)) ||
	    (connect(fd, (const struct sockaddr *)server, sizeof(*server)) &&
	     errno != EINPROGRESS))
		return -1;
	return fd;
}

/* A refusal is an answer too. The sockets stay open until the process ends. */
static void take_answers(struct handshakes *all, uint64_t until)
{
	for (uint64_t now = clock_now();
	     now < until && all->answered < HANDSHAKES;) {
		if (poll(all->waiting, all->sent, (int)(until - now)) < 0)
			return;
		now = clock_now();
		for (uint32_t i = 0; i < all->sent; i++) {
			if (!all->waiting[i].revents)
				continue;
			all->waiting[i].fd = -1;
			all->took[i] = now - all->sent_at[i];
			all->quickest = MIN(all->quickest, all->took[i]);
			all->answered++;
		}
	}
}

void handshakes_measure(const struct sockaddr_storage *server,
			struct helper_message *result)
{
	struct handshakes all = { .quickest = LONGEST_ROUND_TRIP_MS };
	uint64_t round_trip_ms =
		MIN(result->round_trip_us / 1000, LONGEST_ROUND_TRIP_MS);

	while (all.sent < HANDSHAKES) {
		int fd = start_one(server);

		if (fd < 0)
			return;
		all.waiting[all.sent] = (struct pollfd){ fd, POLLOUT, 0 };
		all.sent_at[all.sent++] = clock_now();
		take_answers(&all, clock_now() + SPACING_MS);
	}
	take_answers(&all, clock_now() + round_trip_ms + PATIENCE_MS);
	result->sent = all.sent;
	for (uint32_t i = 0; i < all.sent; i++)
		result->lost += all.waiting[i].fd >= 0 ||
				all.took[i] > all.quickest + PATIENCE_MS;
}
