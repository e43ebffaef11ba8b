/*
 * Hears router advertisements on a raw socket. The kernel's own reports would not
 * do: it makes none where systemd-networkd or dhcpcd handles advertisements.
 * The daemon reads none itself. It starts a helper for that when the first one comes.
 */
#include <errno.h>
#include <netinet/icmp6.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/linux.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"

/* Not every libc has this of Linux 4.10. */
#define RECEIVE_FRAGMENT_SIZE 77

static struct {
	struct watch raw, helper;
	struct account user;
	pid_t pid;
	struct timer pause;
	struct backoff backoff;
} routers = { .raw.fd = -1 };

static void await_packet(struct timer *timer)
{
	(void)timer;
	log_step("listen to router advertisements",
		 loop_watch(&routers.raw, EPOLLIN));
}

/* The packets wait in the socket meanwhile. */
static void stop_helper(void)
{
	loop_unwatch(&routers.helper);
	close(routers.helper.fd);
	if (routers.pid)
		spawn_end(routers.pid);
	routers.pid = 0;
	timer_start(&routers.pause, backoff_next(&routers.backoff));
}

static void on_message(struct watch *watch, uint32_t events)
{
	struct heard_advertisement heard;
	ssize_t size = recv(watch->fd, &heard, sizeof(heard), MSG_DONTWAIT);

	(void)events;
	if (size == sizeof(heard) &&
	    advertisement_is_sound(&heard.advertisement)) {
		/* The kernel has made its routes of the advertisement by now. */
		events_catch_up();
		events_tell(&(struct event){ .kind = EVENT_ADVERTISEMENT,
					     .index = heard.ifindex,
					     .advertisement =
						     heard.advertisement });
	} else if (size >= 0 || errno != EAGAIN) {
		log_limited(
			"the process that reads router advertisements has ended");
		stop_helper();
	}
}

static void on_packet(struct watch *watch, uint32_t events)
{
	int ends[2] = { -1, -1 };
	int error = socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends)
			    ? -errno
			    : 0;

	(void)events;
	loop_unwatch(watch);
	routers.backoff.started_at = clock_now();
	routers.helper = (struct watch){ ends[0], on_message };
	if (!error)
		error = loop_watch(&routers.helper, EPOLLIN);
	if (!error)
		error = spawn(&routers.user, ROUTERS_PROGRAM, NULL,
			      (int[]){ ends[1], watch->fd }, 2, &routers.pid);
	close(ends[1]);
	if (!error)
		return;
	log_limited("cannot start " ROUTERS_PROGRAM ": %s", strerror(-error));
	routers.pid = 0;
	stop_helper();
}

int routers_listen(const struct account *user)
{
	int fd = socket(AF_INET6, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC,
			IPPROTO_ICMPV6);
	int on = 1, hops = ON_LINK_HOPS;
	struct icmp6_filter filter;

	if (fd < 0)
		return -errno;
	routers.raw = (struct watch){ fd, on_packet };
	routers.user = *user;
	routers.pause.expired = await_packet;
	memset(&filter, 0xff, sizeof(filter));
	ICMP6_FILTER_SETPASS(ND_ROUTER_ADVERT, &filter);
	if (setsockopt(fd, IPPROTO_ICMPV6, ICMP6_FILTER, &filter,
		       sizeof(filter)) ||
	    setsockopt(fd, IPPROTO_IPV6, IPV6_RECVHOPLIMIT, &on, sizeof(on)) ||
	    setsockopt(fd, IPPROTO_IPV6, RECEIVE_FRAGMENT_SIZE, &on,
		       sizeof(on)) ||
	    setsockopt(fd, IPPROTO_IPV6, IPV6_MULTICAST_HOPS, &hops,
		       sizeof(hops)) ||
	    setsockopt(fd, IPPROTO_IPV6, IPV6_UNICAST_HOPS, &hops,
		       sizeof(hops)))
		return -errno;
	return loop_watch(&routers.raw, EPOLLIN);
}

int routers_solicit(unsigned int ifindex, const uint8_t router[16])
{
	struct nd_router_solicit message = { .nd_rs_type = ND_ROUTER_SOLICIT };
	struct sockaddr_in6 to = { .sin6_family = AF_INET6,
				   .sin6_scope_id = ifindex };

	memcpy(&to.sin6_addr, router, sizeof(to.sin6_addr));
	if (sendto(routers.raw.fd, &message, sizeof(message), 0,
		   (struct sockaddr *)&to, sizeof(to)) < 0)
		return -errno;
	return 0;
}
