/* Reads the kernel's routes. */
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/icmpv6.h>
#include <linux/rtnetlink.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/netlink.h"

static enum hop hop_of(uint8_t type, bool has_gateway)
{
	if (type == RTN_UNICAST)
		return has_gateway ? HOP_GATEWAY : HOP_DIRECT;
	if (type == RTN_PROHIBIT)
		return HOP_PROHIBIT;
	return type == RTN_THROW ? HOP_THROW : HOP_UNREACHABLE;
}

static void read_next_hop(const struct nlattr *const *attributes,
			  struct host_route *found)
{
	struct path *path = &found->route.path;

	path->hop = (uint8_t)hop_of(found->type, attributes[RTA_GATEWAY]);
	netlink_copy(attributes[RTA_GATEWAY], path->gateway,
		     sizeof(path->gateway));
	found->is_special |= attributes[RTA_VIA] != NULL;
}

static void read_mtu(const struct nlattr *metrics, uint32_t *mtu)
{
	const struct nlattr *found[RTAX_MTU + 1];

	if (!metrics)
		return;
	netlink_attributes_in(mnl_attr_get_payload(metrics),
			      mnl_attr_get_payload_len(metrics), found,
			      RTAX_MTU);
	netlink_copy(found[RTAX_MTU], mtu, sizeof(*mtu));
}

static void read_router(const struct nlattr *const *attributes,
			struct host_route *found)
{
	struct rta_cacheinfo times = { 0 };
	uint8_t preference = ICMPV6_ROUTER_PREF_MEDIUM;

	netlink_copy(attributes[RTA_CACHEINFO], &times, sizeof(times));
	netlink_copy(attributes[RTA_PREF], &preference, sizeof(preference));
	found->expires_ms =
		(int64_t)times.rta_expires * 1000 / sysconf(_SC_CLK_TCK);
	if (preference == ICMPV6_ROUTER_PREF_HIGH)
		found->preference = 1;
	if (preference == ICMPV6_ROUTER_PREF_LOW)
		found->preference = -1;
}

bool host_route_read(const struct nlmsghdr *message, struct host_route *found)
{
	const struct rtmsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *attributes[RTA_PREF + 1];
	struct fib_route *route = &found->route;

	if ((header->rtm_family != AF_INET && header->rtm_family != AF_INET6) ||
	    header->rtm_flags & RTM_F_CLONED)
		return false;
	netlink_attributes(message, sizeof(*header), attributes, RTA_PREF);
	*found = (struct host_route){ .type = header->rtm_type,
				      .protocol = header->rtm_protocol };
	found->is_special = header->rtm_tos;
	found->sources.family = header->rtm_family;
	found->sources.prefix_length = header->rtm_src_len;
	netlink_copy(attributes[RTA_SRC], found->sources.destination,
		     sizeof(found->sources.destination));
	route->path.family = header->rtm_family;
	route->path.prefix_length = header->rtm_dst_len;
	netlink_copy(attributes[RTA_DST], route->path.destination,
		     sizeof(route->path.destination));
	netlink_copy(attributes[RTA_TABLE], &route->table, sizeof(uint32_t));
	netlink_copy(attributes[RTA_PRIORITY], &found->metric,
		     sizeof(uint32_t));
	netlink_copy(attributes[RTA_PREFSRC], route->source,
		     sizeof(route->source));
	if (found->type == RTN_UNICAST)
		netlink_copy(attributes[RTA_OIF], &route->ifindex,
			     sizeof(uint32_t));
	read_next_hop(attributes, found);
	read_mtu(attributes[RTA_METRICS], &route->mtu);
	read_router(attributes, found);
	found->is_own = found->protocol == fib_own_protocol(route->table);
	return true;
}

static int dump_routes(netlink_fn *collect, struct array *items)
{
	struct rtmsg header = { .rtm_family = AF_UNSPEC };

	return netlink_list(RTM_GETROUTE, &header, sizeof(header), collect,
			    items);
}

/* The kernel may give a route an MTU by itself, which only matters in a copy. */
static void collect_own(const struct nlmsghdr *message, void *routes)
{
	struct host_route found;

	if (!host_route_read(message, &found) || !found.is_own)
		return;
	if (found.metric > FIB_COPY_METRIC &&
	    found.metric <= FIB_COPY_METRIC + FIB_TRANSLATOR_RANK)
		found.route.rank = found.metric - FIB_COPY_METRIC;
	else
		found.route.mtu = 0;
	array_add(routes, &found.route);
}

int fib_list_routes(struct array *routes)
{
	int error = dump_routes(collect_own, routes);

	array_sort(routes, fib_route_compare);
	return error;
}

struct main_routes {
	struct array found; /* first, so that the array is the whole */
	const struct array *links;
};

static void add_if_wanted(struct main_routes *routes,
			  const struct host_route *route)
{
	if (array_find(routes->links, &route->route.ifindex,
		       compare_leading_u32))
		array_add(&routes->found, route);
}

/* IPv6 joins routes of one metric, even if they are by different links. */
static void collect_hops(const struct nlattr *list,
			 const struct host_route *whole,
			 struct main_routes *routes)
{
	const char *next = mnl_attr_get_payload(list);
	size_t left = mnl_attr_get_payload_len(list);
	struct rtnexthop hop;

	for (; left >= sizeof(hop);
	     next += hop.rtnh_len, left -= hop.rtnh_len) {
		const struct nlattr *attributes[RTA_VIA + 1];
		struct host_route one = *whole;

		memcpy(&hop, next, sizeof(hop));
		if (hop.rtnh_len < sizeof(hop) || hop.rtnh_len > left)
			return;
		netlink_attributes_in(next + sizeof(hop),
				      hop.rtnh_len - sizeof(hop), attributes,
				      RTA_VIA);
		read_next_hop(attributes, &one);
		one.route.ifindex = (uint32_t)hop.rtnh_ifindex;
		if (!(hop.rtnh_flags & RTNH_F_DEAD))
			add_if_wanted(routes, &one);
	}
}

static void collect_main(const struct nlmsghdr *message, void *routes)
{
	const struct nlattr *attributes[RTA_MULTIPATH + 1];
	struct host_route found;

	if (!host_route_read(message, &found) || found.type != RTN_UNICAST ||
	    found.route.table != RT_TABLE_MAIN)
		return;
	netlink_attributes(message, sizeof(struct rtmsg), attributes,
			   RTA_MULTIPATH);
	if (attributes[RTA_MULTIPATH])
		collect_hops(attributes[RTA_MULTIPATH], &found, routes);
	else
		add_if_wanted(routes, &found);
}

int fib_list_main(const struct array *links, struct array *routes)
{
	struct main_routes all = { *routes, links };
	int error = dump_routes(collect_main, &all.found);

	*routes = all.found;
	return error;
}

static void collect_wide(const struct nlmsghdr *message, void *routes)
{
	struct host_route found;

	if (host_route_read(message, &found) && !found.is_own &&
	    found.route.ifindex && fib_is_wide(&found.route.path))
		array_add(routes, &found);
}

int fib_list_wide(struct array *routes)
{
	return dump_routes(collect_wide, routes);
}

static void collect_table(const struct nlmsghdr *message, void *tables)
{
	struct host_route found;
	struct table_use new_use = { 0 }, *use;

	if (!host_route_read(message, &found))
		return;
	new_use.table = found.route.table;
	use = array_find_or_insert(tables, &new_use, compare_leading_u32);
	if (use && found.is_own)
		use->has_own = true;
}

int fib_list_tables(struct array *tables)
{
	return dump_routes(collect_table, tables);
}
