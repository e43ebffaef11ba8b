/* Qdiscs, classes, chains, filters and actions. */
#include "tests/soak/boundary.h"
#include "tests/soak/netlink.h"
#include "tests/soak/settings.h"
#include "tests/support/tc_actions.h"

#include <err.h>
#include <linux/pkt_cls.h>
#include <linux/pkt_sched.h>
#include <linux/rtnetlink.h>
#include <string.h>

/*
 * The kernel numbers actions from 1. The platform's start at the first of these.
 * The strict rules leave it all below the second.
 */
#define FIRST_NAMED_ACTION 9000
#define FIRST_VENDOR_ACTION 1000000

/* The kind that is being dumped. */
static const struct tc_action_kind *dumped_kind;

/* The dumps that are still to do: what is read names more places to look. */
static struct {
	uint16_t type;
	struct tcmsg request;
} pending[2048];
static size_t pending_count;

static void look_in(uint16_t type, int link, uint32_t parent)
{
	if (pending_count == MNL_ARRAY_SIZE(pending))
		errx(2, "the namespace holds too many qdiscs and classes");
	pending[pending_count].type = type;
	pending[pending_count++].request =
		(struct tcmsg){ .tcm_ifindex = link, .tcm_parent = parent };
}

/* A chain can exist without a filter, so it takes a dump of its own. */
static void look_for_filters(int link, uint32_t parent)
{
	look_in(RTM_GETTFILTER, link, parent);
	look_in(RTM_GETCHAIN, link, parent);
}

static void look_below(const struct tcmsg *qdisc, const char *kind)
{
	int link = qdisc->tcm_ifindex;

	if (strcmp(kind, "clsact") == 0) {
		look_for_filters(link,
				 TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_INGRESS));
		look_for_filters(link, TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_EGRESS));
	} else if (qdisc->tcm_handle) {
		look_for_filters(link, qdisc->tcm_handle);
		if (qdisc->tcm_parent == TC_H_ROOT)
			look_in(RTM_GETTCLASS, link, 0);
	}
}

static void hash_options(struct record *record, const struct attributes *found)
{
	static const uint16_t as_they_are[] = { TCA_OPTIONS, 0 };
	struct attributes options;

	if (strcmp(netlink_string(found->of[TCA_KIND]), "u32") != 0) {
		netlink_hash(record, found, as_they_are);
		return;
	}
	/* These hold clocks and counters. Actions have their own records. */
	netlink_parse_nest(found->of[TCA_OPTIONS], &options);
	options.of[TCA_U32_ACT] = options.of[TCA_U32_PCNT] = NULL;
	netlink_hash_all(record, &options);
}

static void take_object(struct state *state, const struct nlmsghdr *message)
{
	static const uint16_t hashed[] = { TCA_KIND,	      TCA_CHAIN,
					   TCA_STAB,	      TCA_EGRESS_BLOCK,
					   TCA_INGRESS_BLOCK, 0 };
	struct attributes found;
	const struct tcmsg *object =
		netlink_parse(message, sizeof(*object), &found);
	const char *name = link_name((unsigned int)object->tcm_ifindex);
	bool shared = found.of[TCA_INGRESS_BLOCK] || found.of[TCA_EGRESS_BLOCK];
	const char *kind = "filter";
	struct record *record;

	if (message->nlmsg_type == RTM_NEWQDISC) {
		kind = shared ? "qdisc with a shared block" : "qdisc";
		look_below(object, netlink_string(found.of[TCA_KIND]));
	} else if (message->nlmsg_type == RTM_NEWTCLASS) {
		kind = "class";
		look_for_filters(object->tcm_ifindex, object->tcm_handle);
	} else if (message->nlmsg_type == RTM_NEWCHAIN) {
		kind = "filter chain";
	}
	record =
		state_add(state, kind, name, vendor_interface(name) && !shared);
	record_number(record, object->tcm_handle);
	record_number(record, object->tcm_parent);
	if (message->nlmsg_type == RTM_NEWTFILTER)
		record_number(record, object->tcm_info);
	netlink_hash(record, &found, hashed);
	hash_options(record, &found);
}

static bool is_platform_action(uint32_t index)
{
	if (settings.strict_rules)
		return index > 0 && index < FIRST_VENDOR_ACTION;
	return index >= FIRST_NAMED_ACTION;
}

/* The parameters include the number of filters that are bound to the action. */
static void take_actions(struct state *state, const struct nlmsghdr *message)
{
	const uint16_t parameters[] = { dumped_kind->parameters, 0 };
	struct attributes found, list, action, options;

	netlink_parse(message, sizeof(struct tcamsg), &found);
	netlink_parse_nest(found.of[TCA_ACT_TAB], &list);
	for (size_t i = 0; i < MNL_ARRAY_SIZE(list.of); i++) {
		if (!list.of[i])
			continue;
		netlink_parse_nest(list.of[i], &action);
		netlink_parse_nest(action.of[TCA_ACT_OPTIONS], &options);
		if (is_platform_action(
			    netlink_u32(options.of[dumped_kind->parameters])))
			netlink_hash(state_add(state, "tc action", "", false),
				     &options, parameters);
	}
}

static void read_actions(struct state *state, const struct tc_action_kind *kind)
{
	_Alignas(struct nlmsghdr) char buffer[128] = { 0 };
	struct nlmsghdr *message = mnl_nlmsg_put_header(buffer);
	void *request =
		mnl_nlmsg_put_extra_header(message, sizeof(struct tcamsg));
	struct nlattr *table = mnl_attr_nest_start(message, TCA_ACT_TAB);
	struct nlattr *first = mnl_attr_nest_start(message, 1);

	dumped_kind = kind;
	mnl_attr_put_strz(message, TCA_ACT_KIND, kind->name);
	mnl_attr_nest_end(message, first);
	mnl_attr_nest_end(message, table);
	netlink_dump(state, NETLINK_ROUTE, RTM_GETACTION, request,
		     mnl_nlmsg_get_payload_len(message), take_actions);
}

void state_read_tc(struct state *state)
{
	pending_count = 0;
	look_in(RTM_GETQDISC, 0, 0);
	for (size_t i = 0; i < pending_count; i++)
		netlink_dump(state, NETLINK_ROUTE, pending[i].type,
			     &pending[i].request, sizeof(struct tcmsg),
			     take_object);
	for (size_t i = 0; kernel_action_kinds[i].name; i++)
		read_actions(state, &kernel_action_kinds[i]);
}
