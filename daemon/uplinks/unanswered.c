/*
 * A healthy metered link is seldom probed. Traffic that gets no answer brings the probe
 * forward. The link's counters show that, and they are read only while it is busy.
 */
#include <string.h>
#include <sys/param.h>

#include "daemon/server/log.h"
#include "daemon/uplinks/uplinks.h"

#define SAMPLE_MS 5000
/* A link is silent if it sends this many times as many packets as it gets. */
#define SILENT_FACTOR 8
/* Traffic that needs no answer must not cost much. On average, an early probe comes this seldom. */
#define BUDGET_MS (4ULL * 3600 * 1000)
#define PROBES_IN_RESERVE 3

/* The family that decides on the default, or else the other. */
static struct family *watched_family(struct tracked *network)
{
	struct family *ipv4 = &network->families[IPV4];

	return family_works(ipv4) && probe_has_server(ipv4)
		       ? ipv4
		       : other_family(ipv4);
}

/* An upload also sends more than it gets, so only silence may use the reserve. */
static bool calls_for_probe(const struct traffic_watch *watch, uint64_t sent,
			    uint64_t received)
{
	uint64_t reserve = sent > SILENT_FACTOR * received
				   ? PROBES_IN_RESERVE * BUDGET_MS
				   : 0;

	return sent > received + 1 &&
	       watch->paid_until <= clock_now() + reserve;
}

static void close_tap(struct traffic_watch *watch)
{
	if (!watch->tap.ready)
		return;
	loop_unwatch(&watch->tap);
	link_close_tap(watch->tap.fd);
	watch->tap.ready = NULL;
}

void traffic_watch_stop(struct tracked *network)
{
	close_tap(&network->traffic);
	timer_stop(&network->traffic.timer);
	network->traffic.ifindex = 0;
}

static void on_sample(struct timer *timer)
{
	struct tracked *network =
		CONTAINER_OF(timer, struct tracked, traffic.timer);
	struct traffic_watch *watch = &network->traffic;
	uint64_t now[2];

	if (link_read_packets(watch->ifindex, now) ||
	    now[TX] <= watch->packets[TX]) {
		traffic_watch_stop(network);
		traffic_watch_review(network);
	} else if (calls_for_probe(watch, now[TX] - watch->packets[TX],
				   now[RX] - watch->packets[RX])) {
		watch->paid_until =
			MAX(watch->paid_until, clock_now()) + BUDGET_MS;
		traffic_watch_stop(network);
		for_each_family(family, network)
			if (probe_has_server(family))
				probe_now(family);
	} else {
		memcpy(watch->packets, now, sizeof(now));
		timer_start(timer, SAMPLE_MS);
	}
}

/* The tap would copy every packet, so it is closed at the first. */
static void on_packet(struct watch *tap, uint32_t events)
{
	struct traffic_watch *watch =
		CONTAINER_OF(tap, struct traffic_watch, tap);

	(void)events;
	close_tap(watch);
	watch->timer.expired = on_sample;
	timer_start(&watch->timer, SAMPLE_MS);
}

static int open_tap(struct traffic_watch *watch)
{
	int error = link_read_packets(watch->ifindex, watch->packets);
	int fd = error ? error : link_open_tap(watch->ifindex);

	if (fd < 0)
		return fd;
	watch->tap = (struct watch){ fd, on_packet };
	return loop_watch(&watch->tap, EPOLLIN);
}

void traffic_watch_review(struct tracked *network)
{
	const struct family *family = watched_family(network);
	unsigned int ifindex = family_works(family) && probe_is_put_off(family)
				       ? family->found.ifindex
				       : 0;
	struct traffic_watch *watch = &network->traffic;
	int error;

	/* The daemon's own probes are not to be taken for traffic. */
	for_each_family(each, network)
		if (each->probing.tried)
			ifindex = 0;
	if (ifindex == watch->ifindex)
		return;
	traffic_watch_stop(network);
	watch->ifindex = ifindex;
	error = ifindex ? open_tap(watch) : 0;
	if (error)
		log_limited("cannot watch %s for traffic without an answer: %s",
			    tracked_name(network), strerror(-error));
}
