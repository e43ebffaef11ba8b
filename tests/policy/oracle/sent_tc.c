/* tc's messages. */
#include <linux/pkt_cls.h>
#include <linux/pkt_sched.h>
#include <linux/rtnetlink.h>
#include <linux/tc_act/tc_mirred.h>
#include <net/if.h>
#include <string.h>

#include "tests/policy/oracle/sent.h"
#include "tests/support/tc_actions.h"

/* Where each kind of filter has these. 0 is nowhere. */
static const struct filter_kind {
	const char *name;
	uint16_t actions, policer, input_name, input_index;
} filter_kinds[] = {
	{ "basic", TCA_BASIC_ACT, TCA_BASIC_POLICE, 0, 0 },
	{ "bpf", TCA_BPF_ACT, TCA_BPF_POLICE, 0, 0 },
	{ "cgroup", TCA_CGROUP_ACT, TCA_CGROUP_POLICE, 0, 0 },
	{ "flow", TCA_FLOW_ACT, TCA_FLOW_POLICE, 0, 0 },
	{ "flower", TCA_FLOWER_ACT, 0, TCA_FLOWER_INDEV, 0 },
	{ "fw", TCA_FW_ACT, TCA_FW_POLICE, TCA_FW_INDEV, 0 },
	{ "matchall", TCA_MATCHALL_ACT, 0, 0, 0 },
	{ "route", TCA_ROUTE4_ACT, TCA_ROUTE4_POLICE, 0, TCA_ROUTE4_IIF },
	{ "u32", TCA_U32_ACT, TCA_U32_POLICE, TCA_U32_INDEV, 0 },
	/* The headers of Linux 6.8 and later lack these. */
	{ "rsvp", 6, 5, 0, 0 },
	{ "rsvp6", 6, 5, 0, 0 },
	{ "tcindex", 7, 6, 0, 0 },
};

static void add_action(const char *kind, const struct nlattr *options)
{
	const struct nlattr *parameters = NULL;

	sent_add(FIELD_ACTION, kind);
	for (const struct tc_action_kind *each = kernel_action_kinds;
	     each->name && !parameters; each++)
		if (strcmp(each->name, kind) == 0)
			parameters = sent_nested(options, each->parameters);
	if (parameters && mnl_attr_get_u32(parameters))
		sent_add_number_of(FIELD_INDEX, parameters);
	else
		sent_add(FIELD_AUTO_INDEX, kind);
	if (parameters && strcmp(kind, "mirred") == 0) {
		const struct tc_mirred *mirred =
			mnl_attr_get_payload(parameters);

		sent_add_interface(FIELD_MIRROR, mirred->ifindex);
	}
}

static void add_actions(const struct nlattr *list)
{
	for (uint16_t place = 1; place <= TCA_ACT_MAX_PRIO; place++) {
		const struct nlattr *action = sent_nested(list, place);
		const struct nlattr *kind = sent_nested(action, TCA_ACT_KIND);

		if (!kind)
			break;
		add_action(mnl_attr_get_str(kind),
			   sent_nested(action, TCA_ACT_OPTIONS));
	}
}

/* tc cuts a long name to one that the kernel still refuses for its length. */
static void add_input_name(const struct nlattr *name)
{
	if (name && strnlen(mnl_attr_get_str(name),
			    mnl_attr_get_payload_len(name)) < IFNAMSIZ)
		sent_add_string_of(FIELD_INDEV, name);
}

static void add_filter_options(const char *name, const struct nlattr *options)
{
	for (size_t i = 0; i < MNL_ARRAY_SIZE(filter_kinds); i++) {
		const struct filter_kind *kind = &filter_kinds[i];

		if (strcmp(kind->name, name) != 0)
			continue;
		add_actions(sent_nested(options, kind->actions));
		if (sent_nested(options, kind->policer))
			add_action("police",
				   sent_nested(options, kind->policer));
		add_input_name(sent_nested(options, kind->input_name));
		sent_add_interface_of(FIELD_INDEV,
				      sent_nested(options, kind->input_index));
	}
}

static void add_qdisc_blocks(const struct nlmsghdr *message, const char *kind,
			     const struct nlattr *options)
{
	sent_add_number_of(FIELD_BLOCK,
			   sent_attribute(message, sizeof(struct tcmsg),
					  TCA_INGRESS_BLOCK));
	sent_add_number_of(FIELD_BLOCK,
			   sent_attribute(message, sizeof(struct tcmsg),
					  TCA_EGRESS_BLOCK));
	if (strcmp(kind, "red") == 0) {
		sent_add_number_of(
			FIELD_BLOCK,
			sent_nested(options, TCA_RED_EARLY_DROP_BLOCK));
		sent_add_number_of(FIELD_BLOCK,
				   sent_nested(options, TCA_RED_MARK_BLOCK));
	}
}

static enum subject subject_of(uint16_t type)
{
	switch (type - type % 4) {
	case RTM_NEWQDISC:
		return SUBJECT_TC_QDISC;
	case RTM_NEWTCLASS:
		return SUBJECT_TC_CLASS;
	case RTM_NEWTFILTER:
		return SUBJECT_TC_FILTER;
	case RTM_NEWCHAIN:
		return SUBJECT_TC_CHAIN;
	default:
		return SUBJECT_COUNT;
	}
}

bool sent_read_tc(const struct nlmsghdr *message)
{
	const struct tcmsg *header = mnl_nlmsg_get_payload(message);
	enum subject subject = subject_of(message->nlmsg_type);
	const struct nlattr *options, *kind;
	const char *name;

	if (subject == SUBJECT_COUNT)
		return false;
	kind = sent_attribute(message, sizeof(*header), TCA_KIND);
	options = sent_attribute(message, sizeof(*header), TCA_OPTIONS);
	sent_start(subject, sent_ops(message),
		   F(DEV) | F(BLOCK) | F(KIND) | F(ACTION) | F(INDEX) |
			   F(AUTO_INDEX) | F(MIRROR) | F(INDEV));
	if ((uint32_t)header->tcm_ifindex == TCM_IFINDEX_MAGIC_BLOCK)
		sent_add_number(FIELD_BLOCK, header->tcm_block_index);
	else
		sent_add_interface(FIELD_DEV, (uint32_t)header->tcm_ifindex);
	sent_add_string_of(FIELD_KIND, kind);
	name = kind ? sent.facts[sent.count - 1].text : "";
	if (subject == SUBJECT_TC_QDISC)
		add_qdisc_blocks(message, name, options);
	else if (subject != SUBJECT_TC_CLASS)
		add_filter_options(name, options);
	return true;
}
