/* netd-watch: subscribes as a feature does, and prints a line for each event. */
#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/kernel/events.h"
#include "daemon/server/loop.h"

static const char *show(int family, const void *address)
{
	static char text[INET6_ADDRSTRLEN];

	return inet_ntop(family, address, text, sizeof(text));
}

static const char *name_of(unsigned int index)
{
	const struct link *link = link_by_index(index);

	return link ? link->name : "none";
}

static void link_changed(const struct link *link, enum link_event event)
{
	if (event == LINK_ADDED || event == LINK_REMOVED)
		printf("%clink %s\n", event == LINK_ADDED ? '+' : '-',
		       link->name);
}

static void address_changed(const struct address *address, bool present)
{
	printf("%caddress %s/%u on %s\n", present ? '+' : '-',
	       show(address->family, address->bytes), address->prefix_length,
	       name_of(address->link_index));
}

static void route_changed(const struct host_route *found, bool present)
{
	const struct path *path = &found->route.path;

	printf("%croute %s/%u", present ? '+' : '-',
	       show(path->family, path->destination), path->prefix_length);
	if (path->hop == HOP_GATEWAY)
		printf(" via %s", show(path->family, path->gateway));
	printf(" on %s table %u proto %u metric %u\n",
	       name_of(found->route.ifindex), found->route.table,
	       found->protocol, found->metric);
}

static void events_lost(void)
{
	puts("lost");
}

int main(void)
{
	static struct kernel_subscriber to_links = {
		.link_changed = link_changed, .events_lost = events_lost
	};
	static struct kernel_subscriber to_the_rest = {
		.address_changed = address_changed,
		.route_changed = route_changed,
	};

	setlinebuf(stdout);
	if (loop_open() || events_open() || events_subscribe(&to_links) ||
	    events_subscribe(&to_the_rest))
		return EXIT_FAILURE;
	puts("ready");
	return loop_run() ? EXIT_FAILURE : EXIT_SUCCESS;
}
