/* Hears of the kernel's links, addresses, routes and rules, and of the clock. */
#include <errno.h>
#include <sys/socket.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include <linux/netconf.h>
#include <linux/rtnetlink.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/linux.h"
#include "daemon/linux/netlink.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"

static struct {
	struct mnl_socket *socket;
	struct watch watch, clock;
	event_fn *heard;
	void *context;
	bool lost;
} events;

void events_tell(const struct event *event)
{
	events.heard(events.context, event);
}

/* A new link reports all of its IPv4 settings at once, and has an event of its own. */
static bool read_setting(const struct nlmsghdr *message, struct event *event)
{
	const struct nlattr *found[NETCONFA_RP_FILTER + 1];

	netlink_attributes(message, sizeof(struct netconfmsg), found,
			   NETCONFA_RP_FILTER);
	event->kind =
		found[NETCONFA_RP_FILTER] ? EVENT_RP_FILTER : EVENT_FORWARDING;
	return !found[NETCONFA_RP_FILTER] != !found[NETCONFA_FORWARDING];
}

static bool read_event(const struct nlmsghdr *message, struct event *event)
{
	uint16_t type = message->nlmsg_type;

	event->present = type == RTM_NEWLINK || type == RTM_NEWADDR ||
			 type == RTM_NEWROUTE || type == RTM_NEWRULE;
	event->is_by_others = netlink_is_by_others(message);
	switch (type) {
	case RTM_NEWLINK:
	case RTM_DELLINK:
		event->kind = EVENT_LINK;
		return link_read(message, &event->link);
	case RTM_NEWADDR:
	case RTM_DELADDR:
		event->kind = EVENT_ADDRESS;
		return address_read(message, &event->address);
	case RTM_NEWROUTE:
	case RTM_DELROUTE:
		event->kind = EVENT_ROUTE;
		return host_route_read(message, &event->route);
	case RTM_NEWRULE:
	case RTM_DELRULE:
		event->kind = EVENT_RULE;
		return host_rule_read(message, &event->rule);
	default:
		return type == RTM_NEWNETCONF && read_setting(message, event);
	}
}

/* After a loss the rest is older than what the daemon will read, so it is dropped. */
static void deliver(const struct nlmsghdr *message)
{
	struct event event = { 0 };

	if (!events.lost && read_event(message, &event))
		events_tell(&event);
}

void events_catch_up(void)
{
	netlink_drain(events.socket, deliver, &events.lost);
	if (events.lost)
		events_tell(&(struct event){ .kind = EVENT_LOST });
	events.lost = false;
	nft_catch_up();
}

static void on_event(struct watch *watch, uint32_t ready)
{
	(void)watch;
	(void)ready;
	events_catch_up();
}

static int watch_netlink(void)
{
	static const int groups[] = { RTNLGRP_LINK,	   RTNLGRP_IPV4_IFADDR,
				      RTNLGRP_IPV6_IFADDR, RTNLGRP_IPV4_ROUTE,
				      RTNLGRP_IPV6_ROUTE,  RTNLGRP_IPV4_RULE,
				      RTNLGRP_IPV6_RULE,   RTNLGRP_IPV4_NETCONF,
				      RTNLGRP_IPV6_NETCONF };
	unsigned int mask = 0;

	for (size_t i = 0; i < sizeof(groups) / sizeof(*groups); i++)
		mask |= 1U << (groups[i] - 1);
	events.socket =
		mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (!events.socket ||
	    mnl_socket_bind(events.socket, mask, MNL_SOCKET_AUTOPID))
		return -errno;
	events.watch =
		(struct watch){ mnl_socket_get_fd(events.socket), on_event };
	return loop_watch(&events.watch, EPOLLIN);
}

/* The kernel cancels this timer when the clock is set, and after a suspend. */
static int arm_clock(void)
{
	struct itimerspec never = { .it_value.tv_sec = INT32_MAX };

	if (time(NULL) >= INT32_MAX)
		never.it_value.tv_sec = time(NULL) + INT32_MAX;
	if (!timerfd_settime(events.clock.fd,
			     TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET,
			     &never, NULL))
		return 0;
	return errno == ECANCELED ? 0 : -errno;
}

static void on_clock_set(struct watch *watch, uint32_t ready)
{
	uint64_t expirations;

	(void)ready;
	if (read(watch->fd, &expirations, sizeof(expirations)) < 0 &&
	    errno == ECANCELED)
		arm_clock();
	events_tell(&(struct event){ .kind = EVENT_CLOCK_SET });
}

static int watch_clock(void)
{
	int fd = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC),
	    error;

	events.clock = (struct watch){ fd, on_clock_set };
	error = fd < 0 ? -errno : arm_clock();
	return error ? error : loop_watch(&events.clock, EPOLLIN);
}

int events_open(const char *socket_path, const struct account *helpers,
		event_fn *heard, void *context)
{
	int error = watch_netlink();

	events.heard = heard;
	events.context = context;
	if (!error && filter_support())
		error = nft_watch();
	if (error)
		return error;
	log_step("listen to router advertisements", routers_listen(helpers));
	log_step("listen for routers that fall silent", neighbours_listen());
	log_step("watch the clock", watch_clock());
	leases_watch(socket_path);
	return 0;
}
