#include "netd/announce/announce.h"

#include <string.h>

#include "netd/kernel/events.h"
#include "netd/server/log.h"

static void link_changed(const struct link *link, enum link_event event)
{
	if (event == LINK_ADDED)
		broadcast(BROADCAST_INTERFACE, "Iface added %s", link->name);
	else if (event == LINK_REMOVED)
		broadcast(BROADCAST_INTERFACE, "Iface removed %s", link->name);
	else if (event == LINK_CHANGED)
		broadcast(BROADCAST_INTERFACE, "Iface linkstate %s %s",
			  link->name, link->carrier ? "up" : "down");
}

static bool start(gid_t group)
{
	static struct kernel_subscriber subscriber = {
		.link_changed = link_changed,
	};
	int error = events_subscribe(&subscriber);

	(void)group;
	if (error)
		log_line("cannot watch the interfaces: %s", strerror(-error));
	return !error;
}

const struct feature announce_feature = { .start = start };
