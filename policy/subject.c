#include "policy/subject.h"

#include <string.h>

_Static_assert(FIELD_COUNT <= 64, "a field_set has a bit for each field");

#define F(name) FIELD_BIT(FIELD_##name)

static const struct subject_info subjects[SUBJECT_COUNT] = {
	[SUBJECT_IPTABLES] = {
		.name = "iptables",
		.ops = "append|insert|delete|check|replace|flush|zero|list|list-rules|new-chain|delete-chain|rename-chain|policy",
		.key = F(OP) | F(CHAIN),
		.guarded = F(NEW_NAME),
		.plain = F(FAMILY) | F(TABLE) | F(WAIT) | F(POSITION) | F(IN) |
			 F(OUT) | F(JUMP) | F(GOTO) | F(TARGET) | F(MATCH) |
			 F(OPTION) | F(MIRROR),
		.interfaces = F(IN) | F(OUT) | F(MIRROR),
		.chains = F(CHAIN) | F(NEW_NAME) | F(JUMP) | F(GOTO),
	},
	[SUBJECT_IP_ADDRESS] = {
		.name = "ip.address",
		.ops = "add|change|replace|delete|show|flush",
		.key = F(OP) | F(DEV),
		.plain = F(FAMILY) | F(ADDRESS) | F(LABEL),
		.interfaces = F(DEV),
	},
	[SUBJECT_IP_LINK] = {
		.name = "ip.link",
		.ops = "add|set|replace|delete|show",
		.key = F(OP) | F(DEV),
		.guarded = F(SETTING) | F(NEW_NAME) | F(MASTER) | F(LINK) |
			   F(GROUP) | F(KIND) | F(CAN),
		.plain = F(MTU) | F(OPTION),
		.interfaces = F(DEV) | F(NEW_NAME) | F(MASTER) | F(LINK),
	},
	[SUBJECT_IP_NEIGH] = {
		.name = "ip.neigh",
		.ops = "add|change|replace|delete|get|show|flush",
		.key = F(OP) | F(DEV),
		.plain = F(FAMILY) | F(ADDRESS) | F(OPTION),
		.interfaces = F(DEV),
	},
	[SUBJECT_IP_ROUTE] = {
		.name = "ip.route",
		.ops = "add|change|replace|prepend|append|test|delete|show|get|flush",
		.key = F(OP) | F(DEV) | F(TABLE),
		.guarded = F(VRF) | F(NHID) | F(ENCAP) | F(ENCAP_DEV) |
			   F(ENCAP_TABLE),
		.plain = F(FAMILY) | F(DESTINATION) | F(GATEWAY) | F(TYPE),
		.interfaces = F(DEV) | F(VRF) | F(ENCAP_DEV),
	},
	[SUBJECT_IP_RULE] = {
		.name = "ip.rule",
		.ops = "add|delete|show|flush",
		.key = F(OP) | F(PRIORITY),
		.guarded = F(NOT),
		.plain = F(FAMILY) | F(ACTION) | F(GOTO) | F(TABLE) | F(IIF) |
			 F(OIF) | F(FWMARK) | F(ADDRESS) | F(FROM) | F(TO) |
			 F(OPTION),
		.interfaces = F(IIF) | F(OIF),
	},
	[SUBJECT_IP_TUNNEL] = {
		.name = "ip.tunnel",
		.ops = "add|change|delete|show",
		.key = F(OP) | F(DEV),
		.guarded = F(KIND) | F(LINK),
		.plain = F(FAMILY) | F(OPTION),
		.interfaces = F(DEV) | F(LINK),
	},
	[SUBJECT_IP_TUNTAP] = {
		.name = "ip.tuntap",
		.ops = "add|delete|show",
		.key = F(OP) | F(DEV),
		.plain = F(KIND) | F(OPTION),
		.interfaces = F(DEV),
	},
	[SUBJECT_IP_XFRM] = {
		.name = "ip.xfrm",
		.ops = "add|update|allocspi|delete|deleteall|show|get|flush|count|set|setdefault|getdefault|monitor",
		.key = F(OP),
		.plain = F(FAMILY) | F(OBJECT) | F(FROM) | F(TO) | F(ADDRESS) |
			 F(DIRECTION) | F(SPI) | F(ACTION) | F(KEYS),
	},
	[SUBJECT_TC_QDISC] = {
		.name = "tc.qdisc",
		.ops = "add|change|replace|link|delete|show",
		.key = F(OP) | F(DEV),
		.guarded = F(BLOCK),
		.plain = F(PARENT) | F(HANDLE) | F(KIND),
		.interfaces = F(DEV),
	},
	[SUBJECT_TC_CLASS] = {
		.name = "tc.class",
		.ops = "add|change|replace|delete|show",
		.key = F(OP) | F(DEV),
		.plain = F(PARENT) | F(HANDLE) | F(KIND),
		.interfaces = F(DEV),
	},
	[SUBJECT_TC_FILTER] = {
		.name = "tc.filter",
		.ops = "add|change|replace|delete|get|show",
		.key = F(OP) | F(DEV),
		.guarded = F(BLOCK) | F(INDEX),
		.plain = F(PARENT) | F(HANDLE) | F(KIND) | F(ACTION) |
			 F(AUTO_INDEX) | F(MIRROR) | F(INDEV),
		.interfaces = F(DEV) | F(MIRROR) | F(INDEV),
	},
	[SUBJECT_TC_CHAIN] = {
		.name = "tc.chain",
		.ops = "add|delete|get|show",
		.key = F(OP) | F(DEV),
		.guarded = F(BLOCK) | F(INDEX),
		.plain = F(PARENT) | F(HANDLE) | F(KIND) | F(ACTION) |
			 F(AUTO_INDEX) | F(MIRROR) | F(INDEV),
		.interfaces = F(DEV) | F(MIRROR) | F(INDEV),
	},
	[SUBJECT_NDC_NETWORK] = {
		.name = "ndc.network",
		.ops = "create|create-vpn|destroy|interface-add|interface-remove|route-add|route-remove|default-set|default-clear",
		.key = F(OP) | F(NET_ID),
		.guarded = F(DEV) | F(UID),
		.plain = F(NETWORK) | F(PERMISSION) | F(DESTINATION) |
			 F(GATEWAY),
		.interfaces = F(DEV),
	},
	[SUBJECT_NDC_IPFWD] = {
		.name = "ndc.ipfwd",
		.ops = "status|enable|disable|add|remove",
		.key = F(OP),
		.guarded = F(FROM) | F(TO),
		.plain = F(NAME),
		.interfaces = F(FROM) | F(TO),
	},
	[SUBJECT_NDC_OTHER] = {
		.name = "ndc.other",
		.ops = "network|interface|nat|bandwidth|idletimer|resolver|firewall|strict|traffic",
		.key = F(OP) | F(ARGUMENTS),
	},
};

static const char field_names[FIELD_COUNT][12] = {
	[FIELD_OP] = "op",
	[FIELD_ACTION] = "action",
	[FIELD_ADDRESS] = "address",
	[FIELD_ARGUMENTS] = "arguments",
	[FIELD_AUTO_INDEX] = "auto-index",
	[FIELD_BLOCK] = "block",
	[FIELD_CALLER] = "caller",
	[FIELD_CAN] = "can",
	[FIELD_CHAIN] = "chain",
	[FIELD_DESTINATION] = "destination",
	[FIELD_DEV] = "dev",
	[FIELD_DIRECTION] = "direction",
	[FIELD_ENCAP] = "encap",
	[FIELD_ENCAP_DEV] = "encap-dev",
	[FIELD_ENCAP_TABLE] = "encap-table",
	[FIELD_FAMILY] = "family",
	[FIELD_FROM] = "from",
	[FIELD_FWMARK] = "fwmark",
	[FIELD_GATEWAY] = "gateway",
	[FIELD_GOTO] = "goto",
	[FIELD_GROUP] = "group",
	[FIELD_HANDLE] = "handle",
	[FIELD_IIF] = "iif",
	[FIELD_IN] = "in",
	[FIELD_INDEV] = "indev",
	[FIELD_INDEX] = "index",
	[FIELD_JUMP] = "jump",
	[FIELD_KEYS] = "keys",
	[FIELD_KIND] = "kind",
	[FIELD_LABEL] = "label",
	[FIELD_LINK] = "link",
	[FIELD_MASTER] = "master",
	[FIELD_MATCH] = "match",
	[FIELD_MIRROR] = "mirror",
	[FIELD_MTU] = "mtu",
	[FIELD_NAME] = "name",
	[FIELD_NET_ID] = "net-id",
	[FIELD_NETWORK] = "network",
	[FIELD_NEW_NAME] = "new-name",
	[FIELD_NHID] = "nhid",
	[FIELD_NOT] = "not",
	[FIELD_OBJECT] = "object",
	[FIELD_OIF] = "oif",
	[FIELD_OPTION] = "option",
	[FIELD_OUT] = "out",
	[FIELD_PARENT] = "parent",
	[FIELD_PERMISSION] = "permission",
	[FIELD_POSITION] = "position",
	[FIELD_PRIORITY] = "priority",
	[FIELD_SETTING] = "setting",
	[FIELD_SPI] = "spi",
	[FIELD_TABLE] = "table",
	[FIELD_TARGET] = "target",
	[FIELD_TO] = "to",
	[FIELD_TYPE] = "type",
	[FIELD_UID] = "uid",
	[FIELD_VRF] = "vrf",
	[FIELD_WAIT] = "wait",
};

const struct subject_info *subject_info(enum subject subject)
{
	return &subjects[subject];
}

bool subject_find(const char *name, enum subject *subject)
{
	for (*subject = 0; *subject < SUBJECT_COUNT; (*subject)++)
		if (strcmp(name, subjects[*subject].name) == 0)
			return true;
	return false;
}

bool subject_has(enum subject subject, enum field field)
{
	const struct subject_info *info = &subjects[subject];

	return (info->key | info->guarded | info->plain | F(CALLER)) &
	       FIELD_BIT(field);
}

const char *field_name(enum field field)
{
	return field_names[field];
}

bool field_find(const char *name, enum field *field)
{
	for (*field = FIELD_OP; *field < FIELD_COUNT; (*field)++)
		if (strcmp(name, field_names[*field]) == 0)
			return true;
	return false;
}
