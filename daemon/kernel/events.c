#include "daemon/kernel/events.h"

#include <errno.h>
#include <linux/netconf.h>
#include <linux/rtnetlink.h>

#include "daemon/kernel/netlink.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"

#define RETRY_MS 1000

static void on_retry(struct timer *timer);

static struct mnl_socket *events;
static struct kernel_subscriber *subscribers;
static struct timer retry = { .expired = on_retry };
static bool events_lost;

static void tell_of_link(const struct link *link, enum link_event event)
{
	for (struct kernel_subscriber *each = subscribers; each;
	     each = each->next)
		if (each->link_changed)
			each->link_changed(link, event);
}

static void tell_of_address(const struct nlmsghdr *message)
{
	struct address address;

	if (!address_read(message, &address))
		return;
	for (struct kernel_subscriber *each = subscribers; each;
	     each = each->next)
		if (each->address_changed)
			each->address_changed(&address, message->nlmsg_type ==
								RTM_NEWADDR);
}

static void tell_of_route(const struct nlmsghdr *message)
{
	bool present = message->nlmsg_type == RTM_NEWROUTE;
	struct host_route route;

	if (!host_route_read(message, &route))
		return;
	for (struct kernel_subscriber *each = subscribers; each;
	     each = each->next) {
		if (each->route_changed)
			each->route_changed(&route, present);
		if (each->route_edited && netlink_is_by_others(message))
			each->route_edited(&route, present);
	}
}

static void tell_of_rule(const struct nlmsghdr *message)
{
	struct host_rule rule;

	if (!netlink_is_by_others(message) || !host_rule_read(message, &rule))
		return;
	for (struct kernel_subscriber *each = subscribers; each;
	     each = each->next)
		if (each->rule_edited)
			each->rule_edited(&rule,
					  message->nlmsg_type == RTM_NEWRULE);
}

/* A new link reports all of its settings at once, and has an event of its own. */
static void tell_of_setting(const struct nlmsghdr *message)
{
	const struct nlattr *found[NETCONFA_RP_FILTER + 1];

	netlink_attributes(message, sizeof(struct netconfmsg), found,
			   NETCONFA_RP_FILTER);
	if (!found[NETCONFA_RP_FILTER] || found[NETCONFA_FORWARDING])
		return;
	for (struct kernel_subscriber *each = subscribers; each;
	     each = each->next)
		if (each->rp_filter_changed)
			each->rp_filter_changed();
}

/* After a loss the rest is older than what a reload finds, so it is dropped. */
static void deliver(const struct nlmsghdr *message)
{
	if (events_lost)
		return;
	switch (message->nlmsg_type) {
	case RTM_NEWLINK:
	case RTM_DELLINK:
		if (links_update(message, tell_of_link))
			events_lost = true;
		break;
	case RTM_NEWADDR:
	case RTM_DELADDR:
		tell_of_address(message);
		break;
	case RTM_NEWROUTE:
	case RTM_DELROUTE:
		tell_of_route(message);
		break;
	case RTM_NEWRULE:
	case RTM_DELRULE:
		tell_of_rule(message);
		break;
	case RTM_NEWNETCONF:
		tell_of_setting(message);
		break;
	default:
		break;
	}
}

static int reload_links(void)
{
	int error = links_reload(tell_of_link);

	events_lost = error != 0;
	if (error)
		timer_start(&retry, RETRY_MS);
	return error;
}

void events_catch_up(void)
{
	int error;

	netlink_drain(events, deliver, &events_lost);
	if (!events_lost)
		return;
	error = reload_links();
	if (error)
		log_limited("cannot list the interfaces: %s",
			    netlink_strerror(error));
	for (struct kernel_subscriber *each = subscribers; each;
	     each = each->next)
		if (each->events_lost)
			each->events_lost();
}

static void on_retry(struct timer *timer)
{
	(void)timer;
	events_catch_up();
}

static void on_event(struct watch *watch, uint32_t ready)
{
	(void)watch;
	(void)ready;
	events_catch_up();
}

int events_open(void)
{
	static struct watch watch = { .ready = on_event };
	int error;

	events = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (!events || mnl_socket_bind(events, RTMGRP_LINK, MNL_SOCKET_AUTOPID))
		return -errno;
	watch.fd = mnl_socket_get_fd(events);
	error = reload_links();
	/* Links that keep coming and going do not stop the start. */
	if (error && error != -EINTR)
		return error;
	return loop_watch(&watch, EPOLLIN);
}

static int join_group(int group)
{
	if (mnl_socket_setsockopt(events, NETLINK_ADD_MEMBERSHIP, &group,
				  sizeof(group)))
		return -errno;
	return 0;
}

static int join_groups(int ipv4, int ipv6)
{
	int error = join_group(ipv4);

	return error ? error : join_group(ipv6);
}

/* The daemon is woken only by the kinds of event that someone has asked for. */
int events_subscribe(struct kernel_subscriber *subscriber)
{
	struct kernel_subscriber **end = &subscribers;
	int error = 0;

	if (subscriber->address_changed)
		error = join_groups(RTNLGRP_IPV4_IFADDR, RTNLGRP_IPV6_IFADDR);
	if (!error && (subscriber->route_changed || subscriber->route_edited))
		error = join_groups(RTNLGRP_IPV4_ROUTE, RTNLGRP_IPV6_ROUTE);
	if (!error && subscriber->rule_edited)
		error = join_groups(RTNLGRP_IPV4_RULE, RTNLGRP_IPV6_RULE);
	if (!error && subscriber->rp_filter_changed)
		error = join_group(RTNLGRP_IPV4_NETCONF);
	if (error)
		return error;
	while (*end)
		end = &(*end)->next;
	subscriber->next = NULL;
	*end = subscriber;
	return 0;
}
