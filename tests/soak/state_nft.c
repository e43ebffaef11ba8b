/* The tables of the nft iptables back end. */
#include "tests/soak/boundary.h"
#include "tests/soak/firewall.h"
#include "tests/soak/netlink.h"

#include <endian.h>
#include <string.h>

#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nf_tables_compat.h>
#include <linux/netfilter/nfnetlink.h>

static uint32_t number(const struct nlattr *attribute)
{
	return be32toh(netlink_u32(attribute));
}

/* A wildcard is compared without its terminator. */
static bool equals_vendor_interface(const struct attributes *comparison)
{
	struct attributes data;
	const struct nlattr *value;

	netlink_parse_nest(comparison->of[NFTA_CMP_DATA], &data);
	value = data.of[NFTA_DATA_VALUE];
	return number(comparison->of[NFTA_CMP_OP]) == NFT_CMP_EQ &&
	       memchr(netlink_string(value), 0,
		      mnl_attr_get_payload_len(value)) &&
	       vendor_interface(netlink_string(value));
}

static void read_verdict(struct firewall_rule *rule,
			 const struct attributes *immediate)
{
	struct attributes data, verdict;
	int32_t code;

	netlink_parse_nest(immediate->of[NFTA_IMMEDIATE_DATA], &data);
	netlink_parse_nest(data.of[NFTA_DATA_VERDICT], &verdict);
	code = (int32_t)number(verdict.of[NFTA_VERDICT_CODE]);
	rule->accepts = code == NF_ACCEPT;
	if (code == NFT_JUMP)
		rule->jump = netlink_string(verdict.of[NFTA_VERDICT_CHAIN]);
}

/* Returns whether it loads an interface's name, for the next one to compare. */
static bool read_expression(struct firewall_rule *rule,
			    const struct nlattr *element, bool after_name)
{
	struct attributes expression, data;
	const char *name;

	netlink_parse_nest(element, &expression);
	netlink_parse_nest(expression.of[NFTA_EXPR_DATA], &data);
	name = netlink_string(expression.of[NFTA_EXPR_NAME]);
	if (strcmp(name, "counter") == 0) {
		rule->packets = be64toh(
			mnl_attr_get_u64(data.of[NFTA_COUNTER_PACKETS]));
		return false;
	}
	record_hash(&rule->content, element, element->nla_len);
	if (strcmp(name, "immediate") == 0)
		read_verdict(rule, &data);
	else if (strcmp(name, "match") == 0)
		firewall_match(
			rule, netlink_string(data.of[NFTA_MATCH_NAME]),
			mnl_attr_get_payload(data.of[NFTA_MATCH_INFO]),
			mnl_attr_get_payload_len(data.of[NFTA_MATCH_INFO]));
	else
		rule->conditions++;
	if (after_name && strcmp(name, "cmp") == 0 &&
	    equals_vendor_interface(&data))
		rule->on_vendor_interface = true;
	return strcmp(name, "meta") == 0 &&
	       (number(data.of[NFTA_META_KEY]) == NFT_META_IIFNAME ||
		number(data.of[NFTA_META_KEY]) == NFT_META_OIFNAME);
}

static void take_rule(struct state *state, const struct nlmsghdr *message)
{
	static const uint16_t comment[] = { NFTA_RULE_USERDATA, 0 };
	struct attributes found;
	const struct nfgenmsg *header =
		netlink_parse(message, sizeof(*header), &found);
	struct firewall_rule rule = {
		.ipv4 = header->nfgen_family == NFPROTO_IPV4,
		.table = netlink_string(found.of[NFTA_RULE_TABLE]),
		.chain = netlink_string(found.of[NFTA_RULE_CHAIN]),
	};
	const struct nlattr *element;
	bool after_name = false;

	mnl_attr_for_each_nested(element, found.of[NFTA_RULE_EXPRESSIONS])
		after_name = read_expression(&rule, element, after_name);
	netlink_hash(&rule.content, &found, comment);
	firewall_add(state, &rule);
}

static void take_chain(struct state *state, const struct nlmsghdr *message)
{
	static const uint16_t settings[] = { NFTA_CHAIN_HOOK, NFTA_CHAIN_POLICY,
					     0 };
	struct attributes found;
	const struct nfgenmsg *header =
		netlink_parse(message, sizeof(*header), &found);

	netlink_hash(
		firewall_add_chain(state, header->nfgen_family == NFPROTO_IPV4,
				   netlink_string(found.of[NFTA_CHAIN_TABLE]),
				   netlink_string(found.of[NFTA_CHAIN_NAME])),
		&found, settings);
}

void state_read_nft(struct state *state)
{
	netlink_dump(state, NETLINK_NETFILTER,
		     NFNL_SUBSYS_NFTABLES << 8 | NFT_MSG_GETCHAIN, NULL,
		     sizeof(struct nfgenmsg), take_chain);
	netlink_dump(state, NETLINK_NETFILTER,
		     NFNL_SUBSYS_NFTABLES << 8 | NFT_MSG_GETRULE, NULL,
		     sizeof(struct nfgenmsg), take_rule);
}
