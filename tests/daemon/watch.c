/* netd-watch: takes the kernel's events in as the daemon does, and prints a line for each. */
#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/model/host/host.h"
#include "daemon/server/loop.h"

static struct model model;

static const char *show(int family, const void *address)
{
	static char text[INET6_ADDRSTRLEN];

	return inet_ntop(family, address, text, sizeof(text));
}

static const char *name_of(unsigned int index)
{
	const struct link *link = link_by_index(&model, index);

	return link ? link->name : "none";
}

static void link_changed(void *context, const struct event *event)
{
	if (context &&
	    (event->change == LINK_ADDED || event->change == LINK_REMOVED))
		printf("%clink %s\n", event->present ? '+' : '-',
		       event->link.name);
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

static void hear(void *context, const struct event *event)
{
	if (event->kind == EVENT_LINK) {
		host_take_link(&model, event, link_changed, context);
	} else if (event->kind == EVENT_ADDRESS) {
		address_changed(&event->address, event->present);
	} else if (event->kind == EVENT_ROUTE) {
		route_changed(&event->route, event->present);
	} else if (event->kind == EVENT_LOST) {
		model.host.lacks_links = true;
		host_refresh(&model, link_changed, context);
		puts("lost");
	}
}

int main(void)
{
	static const struct config config = { .helpers = { 65534, 65534 } };

	setlinebuf(stdout);
	model_init(&model, &config);
	model.host.lacks_links = true;
	if (loop_open() ||
	    events_open("/run/watch", &config.helpers, hear, &model) ||
	    host_refresh(&model, link_changed, NULL))
		return EXIT_FAILURE;
	puts("ready");
	while (!loop_turn(true))
		continue;
	return EXIT_FAILURE;
}
