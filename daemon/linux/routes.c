#include <errno.h>
#include <netinet/in.h>
#include <string.h>

#include <linux/rtnetlink.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/netlink.h"

uint8_t fib_own_protocol(uint32_t table)
{
	return fib_is_closure_table(table) ? RTPROT_KERNEL : FIB_PROTOCOL;
}

static uint16_t flags_to_add(const struct fib_route *route)
{
	if (route->rank)
		return NLM_F_CREATE | NLM_F_REPLACE;
	return NLM_F_CREATE | (fib_may_repeat(&route->path) ? 0 : NLM_F_EXCL);
}

static void put_copied_parts(struct nlmsghdr *message,
			     const struct fib_route *route)
{
	static const uint8_t none[sizeof(route->source)];
	struct nlattr *metrics;

	if (memcmp(route->source, none, sizeof(none)) != 0)
		mnl_attr_put(message, RTA_PREFSRC,
			     address_size(route->path.family), route->source);
	if (!route->mtu)
		return;
	metrics = mnl_attr_nest_start(message, RTA_METRICS);
	mnl_attr_put_u32(message, RTAX_MTU, route->mtu);
	mnl_attr_nest_end(message, metrics);
}

/* The kernel looks for a new route's gateway by routes of a link's scope. */
static uint8_t scope_of(const struct fib_route *route)
{
	if (route->path.hop == HOP_DIRECT && route->rank != FIB_TRANSLATOR_RANK)
		return RT_SCOPE_LINK;
	return RT_SCOPE_UNIVERSE;
}

static int change_route(const struct fib_route *route, bool add,
			uint32_t hop_flags)
{
	static const uint8_t types[] = { [HOP_DIRECT] = RTN_UNICAST,
					 [HOP_GATEWAY] = RTN_UNICAST,
					 [HOP_UNREACHABLE] = RTN_UNREACHABLE,
					 [HOP_THROW] = RTN_THROW,
					 [HOP_PROHIBIT] = RTN_PROHIBIT };
	const struct path *path = &route->path;
	size_t size = address_size(path->family);
	struct rtmsg header = { .rtm_family = path->family,
				.rtm_dst_len = path->prefix_length,
				.rtm_protocol = fib_own_protocol(route->table),
				.rtm_scope = scope_of(route),
				.rtm_type = types[path->hop],
				.rtm_flags = hop_flags };
	uint32_t metric =
		route->rank ? FIB_COPY_METRIC + route->rank : fib_metric(path);
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(
		&request, add ? RTM_NEWROUTE : RTM_DELROUTE,
		add ? flags_to_add(route) : 0, &header, sizeof(header));
	int error;

	mnl_attr_put_u32(message, RTA_TABLE, route->table);
	mnl_attr_put(message, RTA_DST, size, path->destination);
	if (route->ifindex)
		mnl_attr_put_u32(message, RTA_OIF, route->ifindex);
	if (path->hop == HOP_GATEWAY)
		mnl_attr_put(message, RTA_GATEWAY, size, path->gateway);
	if (metric)
		mnl_attr_put_u32(message, RTA_PRIORITY, metric);
	if (add)
		put_copied_parts(message, route);
	error = netlink_talk(NETLINK_ROUTE, message, NULL, NULL);
	return !add && error == -ESRCH ? 0 : error;
}

int fib_change_route(const struct fib_route *route, bool add)
{
	return change_route(route, add, 0);
}

int fib_add_on_link(const struct fib_route *route)
{
	return change_route(route, true, RTNH_F_ONLINK);
}

static void read_interface(const struct nlmsghdr *message, void *ifindex)
{
	const struct rtmsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *found[RTA_OIF + 1];

	netlink_attributes(message, sizeof(*header), found, RTA_OIF);
	if (header->rtm_type != RTN_LOCAL)
		netlink_copy(found[RTA_OIF], ifindex, sizeof(uint32_t));
}

int fib_look_up(const struct flow *flow, uint32_t *ifindex)
{
	size_t size = address_size(flow->family);
	struct rtmsg header = { .rtm_family = flow->family,
				.rtm_dst_len = (uint8_t)(8 * size),
				.rtm_src_len = (uint8_t)(8 * size) };
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(&request, RTM_GETROUTE, 0,
						 &header, sizeof(header));

	mnl_attr_put(message, RTA_SRC, size, flow->source);
	mnl_attr_put(message, RTA_DST, size, flow->destination);
	mnl_attr_put_u32(message, RTA_MARK, flow->mark);
	mnl_attr_put_u32(message, RTA_UID, flow->uid);
	mnl_attr_put_u32(message, RTA_OIF, flow->bound_ifindex);
	*ifindex = 0;
	return netlink_talk(NETLINK_ROUTE, message, read_interface, ifindex);
}
