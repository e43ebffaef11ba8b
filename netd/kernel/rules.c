#include "netd/kernel/rules.h"

#include <errno.h>
#include <linux/fib_rules.h>
#include <string.h>

#include "netd/kernel/netlink.h"
#include "netd/kernel/protocol.h"

int fib_rule_compare(const void *a, const void *b)
{
	const struct fib_rule *left = a, *right = b;

	if (left->priority != right->priority)
		return left->priority < right->priority ? -1 : 1;
	if (left->table != right->table)
		return left->table < right->table ? -1 : 1;
	return memcmp(a, b, sizeof(*left));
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

int fib_list_rules(int family, struct array *rules)
{
	struct fib_rule_hdr header = { .family = (uint8_t)family };
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(&request, RTM_GETRULE, 0,
						 &header, sizeof(header));
	int error = netlink_dump(NETLINK_ROUTE, message, collect_rule, rules);

	array_sort(rules, fib_rule_compare);
	return error;
}
