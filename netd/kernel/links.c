#include "netd/kernel/links.h"

#include <errno.h>
#include <linux/if.h>
#include <linux/rtnetlink.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "netd/kernel/netlink.h"
#include "netd/server/call.h"
#include "netd/server/log.h"
#include "netd/server/loop.h"

#define RETRY_MS 1000

static struct array links = ARRAY_OF(struct link);
static struct mnl_socket *events;
static link_event_fn *notify;
static bool events_lost;

static int compare_name(const void *name, const void *link)
{
	return strcmp(name, ((const struct link *)link)->name);
}

const struct link *link_by_name(const char *name)
{
	return array_find(&links, name, compare_name);
}

static struct link *find_index(const struct array *among, unsigned int index)
{
	struct link *all = among->items;

	for (size_t i = 0; i < among->count; i++)
		if (all[i].index == index)
			return &all[i];
	return NULL;
}

const struct link *link_by_index(unsigned int index)
{
	return find_index(&links, index);
}

const struct link *links_all(size_t *count)
{
	*count = links.count;
	return links.items;
}

static void announce(const struct link *link, enum link_event event)
{
	if (!notify)
		return;
	if (event == LINK_ADDED || event == LINK_REMOVED)
		broadcast(BROADCAST_INTERFACE, "Iface %s %s",
			  event == LINK_ADDED ? "added" : "removed",
			  link->name);
	else if (event == LINK_CHANGED)
		broadcast(BROADCAST_INTERFACE, "Iface linkstate %s %s",
			  link->name, link->carrier ? "up" : "down");
	notify(link, event);
}

static void forget(const struct link *known)
{
	struct link link;

	if (!known)
		return;
	link = *known;
	array_remove(&links, array_search(&links, link.name, compare_name));
	announce(&link, LINK_REMOVED);
}

static void learn(const struct link *link)
{
	struct link *known = find_index(&links, link->index);

	if (known && !strcmp(known->name, link->name)) {
		bool same = known->up == link->up &&
			    known->carrier == link->carrier;

		*known = *link;
		announce(link, same ? LINK_SETTINGS : LINK_CHANGED);
		return;
	}
	forget(known);
	forget(link_by_name(link->name));
	if (array_insert(&links, array_search(&links, link->name, compare_name),
			 link))
		announce(link, LINK_ADDED);
	else
		events_lost = true;
}

/* False for what a bridge says of its ports in the same kind of message. */
static bool read_link(const struct nlmsghdr *message, struct link *link)
{
	const struct ifinfomsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *attributes[IFLA_IFNAME + 1];

	/*
	 * IFF_RUNNING is not the carrier. The kernel updates it up to a second
	 * late, so a new link without a carrier can have it.
	 */
	*link = (struct link){ .index = (unsigned int)header->ifi_index,
			       .up = header->ifi_flags & IFF_UP,
			       .carrier = header->ifi_flags & IFF_LOWER_UP };
	netlink_attributes(message, sizeof(*header), attributes, IFLA_IFNAME);
	netlink_copy(attributes[IFLA_IFNAME], link->name, IF_NAMESIZE - 1);
	return header->ifi_family == AF_UNSPEC;
}

static void collect(const struct nlmsghdr *message, void *found)
{
	struct link link;

	if (read_link(message, &link))
		array_add(found, &link);
	if (message->nlmsg_flags & NLM_F_DUMP_INTR)
		events_lost = true;
}

static int read_all(void)
{
	struct array found = ARRAY_OF(struct link);
	struct ifinfomsg header = { .ifi_family = AF_UNSPEC };
	struct netlink_request request;
	int error =
		netlink_talk(NETLINK_ROUTE,
			     netlink_begin(&request, RTM_GETLINK, NLM_F_DUMP,
					   &header, sizeof(header)),
			     collect, &found);

	if (!error && found.failed)
		error = -ENOMEM;
	for (size_t i = links.count; !error && i-- > 0;) {
		const struct link *link = array_at(&links, i);

		if (!find_index(&found, link->index))
			forget(link);
	}
	for (size_t i = 0; !error && i < found.count; i++) {
		learn(array_at(&found, i));
		/* It may have, among the events that were lost. */
		announce(array_at(&found, i), LINK_ADDRESS);
	}
	array_free(&found);
	return error;
}

static void handle(const struct nlmsghdr *message)
{
	struct link link;

	if (message->nlmsg_type == RTM_NEWADDR) {
		const struct ifaddrmsg *header = mnl_nlmsg_get_payload(message);
		const struct link *known = link_by_index(header->ifa_index);

		if (known)
			announce(known, LINK_ADDRESS);
	} else if (message->nlmsg_type == RTM_NEWLINK) {
		if (read_link(message, &link))
			learn(&link);
	} else if (message->nlmsg_type == RTM_DELLINK) {
		if (read_link(message, &link))
			forget(link_by_index(link.index));
	}
}

static void on_retry(struct timer *timer)
{
	(void)timer;
	links_refresh();
}

void links_refresh(void)
{
	static _Alignas(struct nlmsghdr) char bytes[NETLINK_REPLY_BYTES];
	static struct timer retry = { .expired = on_retry };
	int left, error;

	while ((left = (int)mnl_socket_recvfrom(events, bytes, sizeof(bytes))) >
		       0 ||
	       errno == ENOBUFS || errno == ENOSPC) {
		const struct nlmsghdr *message = (void *)bytes;

		events_lost |= left < 0;
		for (; !events_lost && mnl_nlmsg_ok(message, left);
		     message = mnl_nlmsg_next(message, &left))
			handle(message);
	}
	if (!events_lost)
		return;
	events_lost = false;
	error = read_all();
	if (error)
		log_line("cannot list the interfaces: %s", strerror(-error));
	events_lost |= error != 0;
	if (events_lost)
		timer_start(&retry, RETRY_MS);
}

static void on_event(struct watch *watch, uint32_t ready)
{
	(void)watch;
	(void)ready;
	links_refresh();
}

int links_open(link_event_fn *listener)
{
	static struct watch watch = { .ready = on_event };
	unsigned int groups =
		RTMGRP_LINK | RTMGRP_IPV4_IFADDR | RTMGRP_IPV6_IFADDR;
	int error;

	events = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (!events || mnl_socket_bind(events, groups, MNL_SOCKET_AUTOPID))
		return -errno;
	watch.fd = mnl_socket_get_fd(events);
	error = read_all();
	notify = listener;
	return error ? error : loop_watch(&watch, EPOLLIN);
}
