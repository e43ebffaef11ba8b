/* The feature that sends netd's broadcasts about interfaces, addresses and routes. */
#include <linux/rtnetlink.h>

#include "base/net_id.h"
#include "daemon/core/daemon.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"

#define LINE_BYTES 512

static void link_changed(const struct link *link, enum link_change event)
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

static void address_changed(const struct model *model,
			    const struct address *address, bool present)
{
	const struct link *link = link_by_index(model, address->link_index);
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
static bool is_news(const struct model *model, const struct host_route *route,
		    const struct link *link)
{
	if (route->is_special || route->sources.prefix_length)
		return false;
	if (route->route.path.family == AF_INET6 &&
	    (route->protocol == RTPROT_KERNEL || route->protocol == RTPROT_RA))
		return true;
	return network_of_interface(model, link->name) != NET_ID_UNSET;
}

static void route_changed(const struct model *model,
			  const struct host_route *route, bool present)
{
	const struct link *link = link_by_index(model, route->route.ifindex);
	const struct path *path = &route->route.path;
	char bytes[LINE_BYTES];
	struct text text = text_in(bytes, sizeof(bytes));

	if (!link || !is_news(model, route, link))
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

static void notice(struct daemon *daemon, const struct event *event)
{
	const struct model *model = &daemon->model;
	const struct link *link = event->kind == EVENT_ADVERTISEMENT
					  ? link_by_index(model, event->index)
					  : NULL;

	if (link)
		router_advertised(link->name, &event->advertisement);
	else if (event->kind == EVENT_LINK)
		link_changed(&event->link, event->change);
	else if (event->kind == EVENT_ADDRESS)
		address_changed(model, &event->address, event->present);
	else if (event->kind == EVENT_ROUTE &&
		 event->route.route.table == RT_TABLE_MAIN)
		route_changed(model, &event->route, event->present);
}

const struct feature announce_feature = { .notice = notice };
