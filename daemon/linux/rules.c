#include <errno.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <linux/fib_rules.h>
#include <linux/rtnetlink.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/netlink.h"

static void put_address(struct nlmsghdr *message, const struct fib_rule *rule)
{
	struct fib_rule_hdr *header = mnl_nlmsg_get_payload(message);
	uint8_t bits = rule->address_family == AF_INET ? 32 : 128;

	if (rule->is_destination)
		header->dst_len = bits;
	else
		header->src_len = bits;
	mnl_attr_put(message, rule->is_destination ? FRA_DST : FRA_SRC,
		     bits / 8U, rule->address);
}

/* The kernel takes no range that ends at 65535. */
static void put_protocol(struct nlmsghdr *message, uint8_t protocol)
{
	struct fib_rule_port_range ports = { 1, UINT16_MAX - 1 };

	mnl_attr_put_u8(message, FRA_IP_PROTO, protocol);
	if (protocol == IPPROTO_TCP)
		mnl_attr_put(message, FRA_SPORT_RANGE, sizeof(ports), &ports);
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
	if (rule->target)
		mnl_attr_put_u32(message, FRA_GOTO, rule->target);
	if (rule->mask) {
		mnl_attr_put_u32(message, FRA_FWMARK, rule->mark);
		mnl_attr_put_u32(message, FRA_FWMASK, rule->mask);
	}
	if (rule->by_uid)
		mnl_attr_put(message, FRA_UID_RANGE, sizeof(rule->uids),
			     &rule->uids);
	if (rule->skips_default)
		mnl_attr_put_u32(message, FRA_SUPPRESS_PREFIXLEN, 0);
	if (rule->skipped_group)
		mnl_attr_put_u32(message, FRA_SUPPRESS_IFGROUP,
				 rule->skipped_group);
	if (rule->protocol)
		put_protocol(message, (uint8_t)rule->protocol);
	if (rule->address_family)
		put_address(message, rule);
	if (*rule->iif)
		mnl_attr_put_strz(message, FRA_IIFNAME, rule->iif);
	if (*rule->oif)
		mnl_attr_put_strz(message, FRA_OIFNAME, rule->oif);
	error = netlink_talk(NETLINK_ROUTE, message, NULL, NULL);
	return error == (add ? -EEXIST : -ENOENT) ? 0 : error;
}

static uint8_t own_protocol(const struct fib_rule *rule)
{
	if (rule->priority == FIB_PRIORITY_CLOSED_VPN &&
	    rule->action == FR_ACT_TO_TBL)
		return RTPROT_KERNEL;
	if (rule->priority == FIB_PRIORITY_CLOSED_FORWARDING)
		return RTPROT_KERNEL;
	return FIB_PROTOCOL;
}

int fib_change_rule(int family, const struct fib_rule *rule, bool add)
{
	return change_rule(family, rule, own_protocol(rule), add);
}

int fib_change_host_rules(int family, bool add)
{
	struct fib_rule rule = { .priority = FIB_PRIORITY_MAIN,
				 .action = FR_ACT_TO_TBL,
				 .table = RT_TABLE_MAIN };
	int error = change_rule(family, &rule, RTPROT_KERNEL, add);

	if (error || family == AF_INET6)
		return error;
	rule.priority++;
	rule.table = RT_TABLE_DEFAULT;
	return change_rule(family, &rule, RTPROT_KERNEL, add);
}

static void read_selectors(const struct nlattr *const *attributes,
			   struct fib_rule *rule)
{
	uint32_t longest_skipped = UINT32_MAX;

	netlink_copy(attributes[FRA_FWMARK], &rule->mark, sizeof(uint32_t));
	netlink_copy(attributes[FRA_FWMASK], &rule->mask, sizeof(uint32_t));
	netlink_copy(attributes[FRA_UID_RANGE], &rule->uids,
		     sizeof(rule->uids));
	netlink_copy(attributes[FRA_IIFNAME], rule->iif, IF_NAMESIZE - 1);
	netlink_copy(attributes[FRA_OIFNAME], rule->oif, IF_NAMESIZE - 1);
	netlink_copy(attributes[FRA_SUPPRESS_IFGROUP], &rule->skipped_group,
		     sizeof(uint32_t));
	netlink_copy(attributes[FRA_SUPPRESS_PREFIXLEN], &longest_skipped,
		     sizeof(uint32_t));
	rule->by_uid = attributes[FRA_UID_RANGE] != NULL;
	if (attributes[FRA_IP_PROTO])
		rule->protocol = mnl_attr_get_u8(attributes[FRA_IP_PROTO]);
	rule->skips_default = !longest_skipped;
}

bool host_rule_read(const struct nlmsghdr *message, struct host_rule *found)
{
	const struct fib_rule_hdr *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *attributes[FRA_IP_PROTO + 1], *address;
	struct fib_rule *rule = &found->rule;
	uint8_t protocol = 0;

	*found = (struct host_rule){ .rule.action = header->action,
				     .family = header->family,
				     .is_inverted =
					     header->flags & FIB_RULE_INVERT };
	netlink_attributes(message, sizeof(*header), attributes, FRA_IP_PROTO);
	netlink_copy(attributes[FRA_PROTOCOL], &protocol, sizeof(protocol));
	netlink_copy(attributes[FRA_PRIORITY], &rule->priority,
		     sizeof(uint32_t));
	netlink_copy(attributes[FRA_TABLE], &rule->table, sizeof(uint32_t));
	netlink_copy(attributes[FRA_GOTO], &rule->target, sizeof(uint32_t));
	read_selectors(attributes, rule);
	rule->is_destination = attributes[FRA_DST] && !attributes[FRA_SRC];
	address = attributes[rule->is_destination ? FRA_DST : FRA_SRC];
	netlink_copy(address, rule->address, sizeof(rule->address));
	if (address)
		rule->address_family = header->family;
	found->is_own = protocol == own_protocol(rule);
	return found->family == AF_INET || found->family == AF_INET6;
}

static void collect(const struct nlmsghdr *message, void *rules)
{
	struct host_rule found;

	if (host_rule_read(message, &found))
		array_add(rules, &found);
}

int fib_list_rules(struct array *rules)
{
	struct fib_rule_hdr header = { .family = AF_UNSPEC };

	return netlink_list(RTM_GETRULE, &header, sizeof(header), collect,
			    rules);
}
