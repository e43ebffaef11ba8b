#include "netd/kernel/fib.h"

#include <errno.h>
#include <linux/fib_rules.h>
#include <netinet/in.h>
#include <string.h>

#include "netd/kernel/netlink.h"

/* Behind a real default route, which may then stand in the same table. */
#define DEFAULT_THROW_METRIC 100000

int fib_rule_compare(const void *a, const void *b)
{
	const struct fib_rule *left = a, *right = b;

	if (left->priority != right->priority)
		return left->priority < right->priority ? -1 : 1;
	if (left->table != right->table)
		return left->table < right->table ? -1 : 1;
	return memcmp(a, b, sizeof(*left));
}

int fib_route_compare(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct fib_route));
}

static size_t address_size(int family)
{
	return family == AF_INET ? sizeof(struct in_addr)
				 : sizeof(struct in6_addr);
}

static int change_rule(int family, const struct fib_rule *rule,
		       uint8_t protocol, bool add)
{
	struct fib_rule_hdr header = { .family = (uint8_t)family,
				       .action = (uint8_t)rule->action };
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(
		&request, add ? RTM_NEWRULE : RTM_DELRULE,
		add ? NLM_F_CREATE | NLM_F_EXCL : 0, &header, sizeof(header));
	int error;

	mnl_attr_put_u8(message, FRA_PROTOCOL, protocol);
	mnl_attr_put_u32(message, FRA_PRIORITY, rule->priority);
	if (rule->table)
		mnl_attr_put_u32(message, FRA_TABLE, rule->table);
	if (rule->mask) {
		mnl_attr_put_u32(message, FRA_FWMARK, rule->mark);
		mnl_attr_put_u32(message, FRA_FWMASK, rule->mask);
	}
	if (rule->by_uid)
		mnl_attr_put(message, FRA_UID_RANGE, sizeof(rule->uids),
			     &rule->uids);
	if (*rule->iif)
		mnl_attr_put_strz(message, FRA_IIFNAME, rule->iif);
	if (*rule->oif)
		mnl_attr_put_strz(message, FRA_OIFNAME, rule->oif);
	error = netlink_talk(NETLINK_ROUTE, message, NULL, NULL);
	return error == (add ? -EEXIST : -ENOENT) ? 0 : error;
}

int fib_change_rule(int family, const struct fib_rule *rule, bool add)
{
	return change_rule(family, rule, FIB_PROTOCOL, add);
}

int fib_change_host_rules(int family, bool add)
{
	struct fib_rule rule = { .priority = 32766,
				 .action = FR_ACT_TO_TBL,
				 .table = RT_TABLE_MAIN };
	int error = change_rule(family, &rule, RTPROT_KERNEL, add);

	if (error || family == AF_INET6)
		return error;
	rule.priority++;
	rule.table = RT_TABLE_DEFAULT;
	return change_rule(family, &rule, RTPROT_KERNEL, add);
}

static void collect_rule(const struct nlmsghdr *message, void *rules)
{
	const struct fib_rule_hdr *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *found[FRA_PROTOCOL + 1];
	struct fib_rule rule = { .action = header->action };
	uint8_t protocol = 0;

	netlink_attributes(message, sizeof(*header), found, FRA_PROTOCOL);
	netlink_copy(found[FRA_PROTOCOL], &protocol, sizeof(protocol));
	if (protocol != FIB_PROTOCOL)
		return;
	netlink_copy(found[FRA_PRIORITY], &rule.priority, sizeof(uint32_t));
	netlink_copy(found[FRA_TABLE], &rule.table, sizeof(uint32_t));
	netlink_copy(found[FRA_FWMARK], &rule.mark, sizeof(uint32_t));
	netlink_copy(found[FRA_FWMASK], &rule.mask, sizeof(uint32_t));
	netlink_copy(found[FRA_UID_RANGE], &rule.uids, sizeof(rule.uids));
	netlink_copy(found[FRA_IIFNAME], rule.iif, IF_NAMESIZE - 1);
	netlink_copy(found[FRA_OIFNAME], rule.oif, IF_NAMESIZE - 1);
	rule.by_uid = found[FRA_UID_RANGE] != NULL;
	array_add(rules, &rule);
}

static int list(uint16_t type, int family, netlink_fn *collect,
		struct array *items, array_compare_fn *compare)
{
	/* A fib_rule_hdr has the same size, and starts alike. */
	struct rtmsg header = { .rtm_family = (uint8_t)family };
	struct netlink_request request;
	int error = netlink_talk(NETLINK_ROUTE,
				 netlink_begin(&request, type, NLM_F_DUMP,
					       &header, sizeof(header)),
				 collect, items);

	array_sort(items, compare);
	return items->failed ? -ENOMEM : error;
}

int fib_list_rules(int family, struct array *rules)
{
	return list(RTM_GETRULE, family, collect_rule, rules, fib_rule_compare);
}

/* Each interface of the local network has fe80::/64, in the one table. */
static bool may_repeat(const struct path *path)
{
	return path->hop == HOP_DIRECT && path->family == AF_INET6 &&
	       path->destination[0] == 0xfe &&
	       (path->destination[1] & 0xc0) == 0x80;
}

int fib_change_route(const struct fib_route *route, bool add)
{
	static const uint8_t types[] = { [HOP_DIRECT] = RTN_UNICAST,
					 [HOP_GATEWAY] = RTN_UNICAST,
					 [HOP_UNREACHABLE] = RTN_UNREACHABLE,
					 [HOP_THROW] = RTN_THROW };
	const struct path *path = &route->path;
	size_t size = address_size(path->family);
	struct rtmsg header = { .rtm_family = path->family,
				.rtm_dst_len = path->prefix_length,
				.rtm_protocol = FIB_PROTOCOL,
				.rtm_scope = path->hop == HOP_DIRECT
						     ? RT_SCOPE_LINK
						     : RT_SCOPE_UNIVERSE,
				.rtm_type = types[path->hop] };
	uint16_t flags = NLM_F_CREATE | (may_repeat(path) ? 0 : NLM_F_EXCL);
	struct netlink_request request;
	struct nlmsghdr *message =
		netlink_begin(&request, add ? RTM_NEWROUTE : RTM_DELROUTE,
			      add ? flags : 0, &header, sizeof(header));
	int error;

	mnl_attr_put_u32(message, RTA_TABLE, route->table);
	mnl_attr_put(message, RTA_DST, size, path->destination);
	if (route->ifindex)
		mnl_attr_put_u32(message, RTA_OIF, route->ifindex);
	if (path->hop == HOP_GATEWAY)
		mnl_attr_put(message, RTA_GATEWAY, size, path->gateway);
	if (path->hop == HOP_THROW && !path->prefix_length)
		mnl_attr_put_u32(message, RTA_PRIORITY, DEFAULT_THROW_METRIC);
	error = netlink_talk(NETLINK_ROUTE, message, NULL, NULL);
	return !add && error == -ESRCH ? 0 : error;
}

static void collect_route(const struct nlmsghdr *message, void *routes)
{
	const struct rtmsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *found[RTA_TABLE + 1];
	struct fib_route route = { .path.family = header->rtm_family,
				   .path.prefix_length = header->rtm_dst_len };
	struct path *path = &route.path;

	if (header->rtm_protocol != FIB_PROTOCOL ||
	    header->rtm_flags & RTM_F_CLONED)
		return;
	netlink_attributes(message, sizeof(*header), found, RTA_TABLE);
	netlink_copy(found[RTA_TABLE], &route.table, sizeof(uint32_t));
	netlink_copy(found[RTA_DST], path->destination,
		     sizeof(path->destination));
	netlink_copy(found[RTA_GATEWAY], path->gateway, sizeof(path->gateway));
	if (header->rtm_type == RTN_UNICAST) {
		path->hop = found[RTA_GATEWAY] ? HOP_GATEWAY : HOP_DIRECT;
		netlink_copy(found[RTA_OIF], &route.ifindex, sizeof(uint32_t));
	} else {
		path->hop = header->rtm_type == RTN_THROW ? HOP_THROW
							  : HOP_UNREACHABLE;
	}
	array_add(routes, &route);
}

int fib_list_routes(int family, struct array *routes)
{
	return list(RTM_GETROUTE, family, collect_route, routes,
		    fib_route_compare);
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
