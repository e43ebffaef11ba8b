#include "daemon/announce/announce.h"

#include <linux/rtnetlink.h>

#include "daemon/kernel/events.h"
#include "daemon/model/advertised.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"

#define LINE_BYTES 512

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

static const char *verb(bool present)
{
	return present ? "updated" : "removed";
}

static void address_changed(const struct address *address, bool present)
{
	const struct link *link = link_by_index(address->link_index);
	char bytes[LINE_BYTES];
	struct text text = text_in(bytes, sizeof(bytes));

	if (!link)
		return;
	text_add_address(&text, address->family, address->bytes);
	broadcast(BROADCAST_ADDRESS, "Address %s %s/%u %s %u %u", verb(present),
		  bytes, address->prefix_length, link->name, address->flags,
		  address->scope);
}

/* netd tells of IPv6 autoconfiguration only. Here a network's routes count too. */
static bool is_news(const struct host_route *route, const struct link *link)
{
	if (route->route.table != RT_TABLE_MAIN || route->is_special)
		return false;
	if (route->route.path.family == AF_INET6 &&
	    (route->protocol == RTPROT_KERNEL || route->protocol == RTPROT_RA))
		return true;
	return network_of_interface(link->name) != NET_ID_UNSET;
}

static void route_changed(const struct host_route *route, bool present)
{
	const struct link *link = link_by_index(route->route.ifindex);
	const struct path *path = &route->route.path;
	char bytes[LINE_BYTES];
	struct text text = text_in(bytes, sizeof(bytes));

	if (!link || !is_news(route, link))
		return;
	text_add_address(&text, path->family, path->destination);
	text_add(&text, "/");
	text_add_number(&text, path->prefix_length);
	if (path->hop == HOP_GATEWAY) {
		text_add(&text, " via ");
		text_add_address(&text, path->family, path->gateway);
	}
	broadcast(BROADCAST_ROUTE, "Route %s %s dev %s", verb(present), bytes,
		  link->name);
}

/* Servers that follow each other with one lifetime share a line. */
static void router_advertised(const char *interface,
			      const struct advertisement *advertisement)
{
	const struct advertised_server *servers = advertisement->servers;
	char bytes[LINE_BYTES];
	struct text list = text_in(bytes, sizeof(bytes));

	for (size_t i = 0; i < advertisement->server_count; i++) {
		text_add_address(&list, AF_INET6, &servers[i].address);
		if (IN6_IS_ADDR_LINKLOCAL(&servers[i].address)) {
			text_add(&list, "%");
			text_add(&list, interface);
		}
		if (i + 1 < advertisement->server_count &&
		    servers[i + 1].lifetime == servers[i].lifetime) {
			text_add(&list, ",");
			continue;
		}
		broadcast(BROADCAST_NAME_SERVERS, "DnsInfo servers %s %u %s",
			  interface, servers[i].lifetime, bytes);
		list = text_in(bytes, sizeof(bytes));
	}
}

static bool start(gid_t group)
{
	static struct kernel_subscriber subscriber = {
		.link_changed = link_changed,
		.address_changed = address_changed,
		.route_changed = route_changed,
	};

	(void)group;
	advertised_tell(router_advertised);
	return log_step("watch the interfaces", events_subscribe(&subscriber));
}

const struct feature announce_feature = { .start = start };
