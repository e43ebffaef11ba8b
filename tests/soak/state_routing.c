/* Routes, routing rules, neighbours and IPsec. */
#include "tests/soak/boundary.h"
#include "tests/soak/netlink.h"

#include <linux/fib_rules.h>
#include <linux/rtnetlink.h>
#include <linux/xfrm.h>

#define PLATFORM_MARK 0x5ec7

/* A vendor has the routes that the kernel makes for its addresses. */
static void take_route(struct state *state, const struct nlmsghdr *message)
{
	struct attributes found;
	const struct rtmsg *route =
		netlink_parse(message, sizeof(*route), &found);
	const char *name = link_name(netlink_u32(found.of[RTA_OIF]));
	bool automatic = route->rtm_protocol == RTPROT_KERNEL;
	struct record *record;

	/* These only repeat the addresses, and are made in the background. */
	if (automatic && route->rtm_family == AF_INET6 &&
	    route->rtm_table == RT_TABLE_LOCAL)
		return;
	record = state_add(state, "route", name,
			   automatic && vendor_interface(name));
	record_hash(record, route, offsetof(struct rtmsg, rtm_flags));
	found.of[RTA_CACHEINFO] = NULL;
	netlink_hash_all(record, &found);
}

static bool vendor_rule(const struct fib_rule_hdr *rule,
			const struct attributes *found)
{
	uint32_t priority = netlink_u32(found->of[FRA_PRIORITY]);
	bool skips_vpn = priority == 11999 && rule->action == FR_ACT_GOTO &&
			 netlink_u32(found->of[FRA_GOTO]) == 13000;
	bool narrowed =
		rule->src_len || rule->dst_len ||
		vendor_interface(netlink_string(found->of[FRA_IIFNAME])) ||
		vendor_interface(netlink_string(found->of[FRA_OIFNAME])) ||
		(netlink_u32(found->of[FRA_FWMARK]) &
		 netlink_u32(found->of[FRA_FWMASK]));

	return (rule->family == AF_INET || rule->family == AF_INET6) &&
	       (priority == 25000 || skips_vpn) && narrowed &&
	       !(rule->flags & FIB_RULE_INVERT);
}

static void take_rule(struct state *state, const struct nlmsghdr *message)
{
	struct attributes found;
	const struct fib_rule_hdr *rule =
		netlink_parse(message, sizeof(*rule), &found);
	struct record *record =
		state_add(state, "routing rule", "", vendor_rule(rule, &found));

	record_hash(record, rule, sizeof(*rule));
	netlink_hash_all(record, &found);
}

static void take_neighbour(struct state *state, const struct nlmsghdr *message)
{
	static const uint16_t settings[] = { NDA_DST, NDA_LLADDR, 0 };
	struct attributes found;
	const struct ndmsg *neighbour =
		netlink_parse(message, sizeof(*neighbour), &found);
	const char *name = link_name((unsigned int)neighbour->ndm_ifindex);

	if (neighbour->ndm_state & NUD_PERMANENT)
		netlink_hash(state_add(state, "neighbour", name, false), &found,
			     settings);
}

/* IPsec has no owner, so tests/soak/platform gives its objects a mark. */
static void take_ipsec(struct state *state, const struct nlmsghdr *message)
{
	bool is_state = message->nlmsg_type == XFRM_MSG_NEWSA;
	struct attributes found;
	bool is_marked;

	netlink_parse(message,
		      is_state ? sizeof(struct xfrm_usersa_info)
			       : sizeof(struct xfrm_userpolicy_info),
		      &found);
	is_marked = netlink_u32(found.of[XFRMA_MARK]) == PLATFORM_MARK;
	record_hash(state_add(state, "IPsec object", "", !is_marked),
		    message + 1, mnl_nlmsg_get_payload_len(message));
}

void state_read_routing(struct state *state)
{
	netlink_dump(state, NETLINK_ROUTE, RTM_GETROUTE, NULL,
		     sizeof(struct rtmsg), take_route);
	netlink_dump(state, NETLINK_ROUTE, RTM_GETRULE, NULL,
		     sizeof(struct fib_rule_hdr), take_rule);
	netlink_dump(state, NETLINK_ROUTE, RTM_GETNEIGH, NULL,
		     sizeof(struct ndmsg), take_neighbour);
	netlink_dump(state, NETLINK_XFRM, XFRM_MSG_GETSA, NULL, 0, take_ipsec);
	netlink_dump(state, NETLINK_XFRM, XFRM_MSG_GETPOLICY, NULL, 0,
		     take_ipsec);
}
