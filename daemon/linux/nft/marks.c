/*
 * The marks as a table of nf_tables. Each mark has a chain, which gives it to the
 * packet and to a flow that came from outside. Two maps lead there: one by the
 * incoming interface, and one by the flow's mark, for replies.
 */
#include <netinet/in.h>
#include <stdio.h>
#include <string.h>

#include <linux/netfilter.h>
#include <linux/rtnetlink.h>

#include "base/net_id.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/linux/linux.h"
#include "daemon/linux/nft/nft.h"

static const struct nft_map by_interface = { "interfaces", IN_NAME };
static const struct nft_map by_flow = { "flows", FLOW_MARK };

#define MARK_OF_LANS (NET_ID_LOCAL | MARK_INCOMING)

#define IF_INCOMING IF_BITS(MARK, MARK_INCOMING, MARK_INCOMING)
#define IF_UNMARKED IF_BITS(MARK, MARK_DAEMON, 0)
/* A LAN's flow that is masqueraded. It is known to be forwarded, and its mark never changes. */
#define IF_OF_CLIENT                                   \
	IF_BITS(FLOW_MARK, MARK_DAEMON, MARK_OF_LANS), \
		UNLESS_BITS(FLOW_STATUS, IPS_SRC_NAT, 0)
#define BY_INTERFACE JUMP_BY(IN_NAME, 0, by_interface.name)
#define BY_FLOW JUMP_BY(FLOW_MARK, MARK_DAEMON, by_flow.name)

static void put_and_free(struct array *terms)
{
	nft_add_terms(terms, false);
	array_free(terms);
}

/* They get the marks that the later rules would give them, without a route lookup or a map. */
static void spare_clients_the_lookups(struct array *table)
{
	filter_chain(table, "client");
	RULE(table, "client", IF_REPLY(false), SET_BITS(MARK, MARK_DAEMON, 0),
	     ACCEPT);
	RULE(table, "client", SET_BITS(MARK, MARK_DAEMON, MARK_OF_LANS),
	     ACCEPT);
	RULE(table, "route", IF_OF_CLIENT, IF_INCOMING, JUMP("client"));
}

static void add_table(void)
{
	struct array table = ARRAY_OF(struct term);

	/* This comes before any firewall checks the reverse path. */
	filter_hook(&table, "arrive", NF_INET_PRE_ROUTING, -310, HOOK_FILTERS);
	RULE(&table, "arrive", IF_UNMARKED, BY_INTERFACE);

	/* This comes after connection tracking. */
	filter_hook(&table, "track", NF_INET_PRE_ROUTING, -190, HOOK_FILTERS);
	RULE(&table, "track", IF_OF_CLIENT, ACCEPT);
	RULE(&table, "track", IF_REPLY(false), IF_INCOMING, BY_INTERFACE);

	/*
	 * This comes after the firewalls and NAT, just before routing. rp_filter
	 * needs the mark, but the mark would send a forwarded packet back.
	 */
	filter_hook(&table, "route", NF_INET_PRE_ROUTING, 200, HOOK_FILTERS);
	spare_clients_the_lookups(&table);
	RULE(&table, "route", IF_IS(IN_INDEX, LOOPBACK_INDEX), ACCEPT);
	RULE(&table, "route", IF_INCOMING, IF_IS(DESTINATION4_TYPE, RTN_LOCAL),
	     ACCEPT);
	RULE(&table, "route", IF_INCOMING, SET_BITS(MARK, MARK_DAEMON, 0));
	RULE(&table, "route", IF_UNMARKED, IF_REPLY(true), BY_FLOW);

	filter_hook(&table, "deliver", NF_INET_LOCAL_IN, -160, HOOK_FILTERS);
	RULE(&table, "deliver", BY_INTERFACE);

	filter_hook(&table, "answer", NF_INET_LOCAL_OUT, -160, HOOK_REROUTES);
	RULE(&table, "answer", IF_BITS(MARK, MARK_EXPLICIT, 0), IF_REPLY(true),
	     BY_FLOW);

	nft_add_table(false);
	nft_add_map(&by_interface);
	nft_add_map(&by_flow);
	put_and_free(&table);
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
	struct array terms = ARRAY_OF(struct term);

	filter_chain(&terms, chain);
	RULE(&terms, chain, SET_BITS(MARK, MARK_DAEMON, each->mark));
	RULE(&terms, chain, IF_REPLY(false),
	     SET_BITS(FLOW_MARK, MARK_DAEMON, each->mark));
	put_and_free(&terms);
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

/* Both agree with the order of the facts, in which the plan has them. */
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
	nft_use_table(filter_tables[FILTER_MARKS].name);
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
