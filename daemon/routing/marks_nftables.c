/*
 * The marks as a table of nf_tables. Each mark has a chain, which gives it to the
 * packet and to a flow that came from outside. Two maps lead there: one by the
 * incoming interface, and one by the flow's mark, for replies.
 */
#include <linux/netfilter.h>
#include <stdio.h>
#include <string.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/kernel/nft/batch.h"
#include "daemon/kernel/nft/rule.h"
#include "daemon/routing/marks.h"
#include "daemon/routing/plan.h"

enum hook {
	ARRIVE, /* before any firewall checks the reverse path */
	TRACK, /* after connection tracking */
	ROUTE, /* after the firewalls and NAT, just before routing */
	DELIVER,
	ANSWER,
	HOOKS
};

static const struct nft_hook hooks[HOOKS] = {
	[ARRIVE] = { "arrive", NF_INET_PRE_ROUTING, -310, NFT_FILTERS },
	[TRACK] = { "track", NF_INET_PRE_ROUTING, -190, NFT_FILTERS },
	[ROUTE] = { "route", NF_INET_PRE_ROUTING, 200, NFT_FILTERS },
	[DELIVER] = { "deliver", NF_INET_LOCAL_IN, -160, NFT_FILTERS },
	[ANSWER] = { "answer", NF_INET_LOCAL_OUT, -160, NFT_REROUTES },
};

static const struct nft_map by_interface = { "interfaces", NFT_TYPE_INTERFACE };
static const struct nft_map by_flow = { "flows", NFT_TYPE_MARK };

static void add_incoming_rules(void)
{
	nft_rule(hooks[ARRIVE].chain);
	nft_if_bits(NFT_MARK, MARK_DAEMON, 0);
	nft_then_jump_by(NFT_IN_NAME, 0, &by_interface);

	nft_rule(hooks[TRACK].chain);
	nft_if_bits(NFT_MARK, MARK_INCOMING, MARK_INCOMING);
	nft_if_reply(false);
	nft_then_jump_by(NFT_IN_NAME, 0, &by_interface);

	nft_rule(hooks[DELIVER].chain);
	nft_then_jump_by(NFT_IN_NAME, 0, &by_interface);
}

/* rp_filter needs the mark, and it would send a forwarded packet back. */
static void add_unmarking_rules(void)
{
	nft_rule(hooks[ROUTE].chain);
	nft_if_loopback(NFT_IN_NAME);
	nft_then_accept();

	nft_rule(hooks[ROUTE].chain);
	nft_if_bits(NFT_MARK, MARK_INCOMING, MARK_INCOMING);
	nft_if_ipv4_for_this_host();
	nft_then_accept();

	nft_rule(hooks[ROUTE].chain);
	nft_if_bits(NFT_MARK, MARK_INCOMING, MARK_INCOMING);
	nft_then_set_bits(NFT_MARK, MARK_DAEMON, 0);
}

static void add_reply_rules(void)
{
	nft_rule(hooks[ROUTE].chain);
	nft_if_bits(NFT_MARK, MARK_DAEMON, 0);
	nft_if_reply(true);
	nft_then_jump_by(NFT_FLOW_MARK, MARK_DAEMON, &by_flow);

	nft_rule(hooks[ANSWER].chain);
	nft_if_bits(NFT_MARK, MARK_EXPLICIT, 0);
	nft_if_reply(true);
	nft_then_jump_by(NFT_FLOW_MARK, MARK_DAEMON, &by_flow);
}

static void add_table(void)
{
	nft_add_table(false);
	nft_add_map(&by_interface);
	nft_add_map(&by_flow);
	for (size_t i = 0; i < HOOKS; i++)
		nft_add_hook(&hooks[i]);
	add_incoming_rules();
	add_unmarking_rules();
	add_reply_rules();
}

/* The buffer lasts until the next call. */
static const char *chain_of(uint32_t mark)
{
	static char name[sizeof("mark_12345678")];

	snprintf(name, sizeof(name), "mark_%05x", mark);
	return name;
}

static void add_chain(const struct incoming_mark *each)
{
	const char *chain = chain_of(each->mark);

	nft_add_chain(chain);
	nft_rule(chain);
	nft_then_set_bits(NFT_MARK, MARK_DAEMON, each->mark);
	nft_rule(chain);
	nft_if_reply(false);
	nft_then_set_bits(NFT_FLOW_MARK, MARK_DAEMON, each->mark);
	nft_add_jump(&by_flow, &each->mark, chain);
}

static void remove_chain(const struct incoming_mark *each)
{
	nft_remove_jump(&by_flow, &each->mark);
	nft_remove_chain(chain_of(each->mark));
}

static void add_interface(const struct incoming_mark *each)
{
	nft_add_jump(&by_interface, each->interface, chain_of(each->mark));
}

static void remove_interface(const struct incoming_mark *each)
{
	nft_remove_jump(&by_interface, each->interface);
}

/* Both agree with the order of the facts, in which plan_marks() leaves them. */
static int compare_marks(const void *a, const void *b)
{
	const struct incoming_mark *left = a, *right = b;
	int order = (int)(left->mark & MARK_NET_ID) -
		    (int)(right->mark & MARK_NET_ID);

	return order ? order : (int)left->mark - (int)right->mark;
}

static int compare_interfaces(const void *a, const void *b)
{
	const struct incoming_mark *left = a, *right = b;
	int order = compare_marks(a, b);

	return order ? order : strcmp(left->interface, right->interface);
}

/* Calls `change` once for each distinct item of `some` that `others` lacks. */
static void for_missing(const struct array *some, const struct array *others,
			array_compare_fn *compare,
			void (*change)(const struct incoming_mark *each))
{
	struct array_difference walk = { some, others, compare, 0, 0 };
	const struct incoming_mark *mark, *last = NULL;

	while ((mark = array_next_missing(&walk))) {
		if (!last || compare(last, mark))
			change(mark);
		last = mark;
	}
}

/* Without a mark there is no table, as it makes the kernel track connections. */
int marks_write_nftables(const struct array *old, const struct array *new)
{
	static const struct array none = ARRAY_OF(struct incoming_mark);

	nft_begin();
	nft_use_table(MARKS_TABLE);
	if (!old || !new->count) {
		nft_remove_table();
		old = &none;
	}
	if (!old->count && new->count)
		add_table();
	for_missing(new, old, compare_marks, add_chain);
	for_missing(old, new, compare_interfaces, remove_interface);
	for_missing(new, old, compare_interfaces, add_interface);
	for_missing(old, new, compare_marks, remove_chain);
	return nft_commit();
}
