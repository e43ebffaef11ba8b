/*
 * The guard stands in two tables. One outlives the daemon. The other is locked, so
 * that a firewall's `flush ruleset` leaves it, but it goes when the daemon does.
 */
#include "netd/routing/guard.h"

#include <linux/netfilter.h>

#include "netd/kernel/fwmark.h"
#include "netd/kernel/nft/batch.h"
#include "netd/kernel/nft/rule.h"
#include "netd/kernel/nft/support.h"
#include "netd/model/networks.h"

#define LOCKED_TABLE GUARD_TABLE "_locked"
#define OPENING_CHAIN "opening"

/* Only the last hook knows the interface for sure, but it cannot send a reset. */
static const struct nft_hook early = { "send", NF_INET_LOCAL_OUT, 300, false };
static const struct nft_hook check = { "leave", NF_INET_POST_ROUTING, 300,
				       false };
static const struct nft_hook tunnel = { "tunnel", NF_INET_POST_ROUTING, 301,
					false };

/* What the last batch that succeeded has left. */
static bool has_tables;

/* Hooks that are there stay, since a packet could slip between old and new ones. */
static void fill_table(const char *name, bool locked, bool from_scratch)
{
	nft_use_table(name);
	if (from_scratch)
		nft_remove_table();
	nft_add_table(locked);
	nft_remove_rules();
	nft_add_hook(&check);
	nft_add_hook(&tunnel);
	guard_add_checks(check.chain, nft_then_drop);
	guard_add_tunnel_marks(tunnel.chain);
}

/* This only makes connect() fail at once, where it would wait in vain. */
static void add_resets(void)
{
	nft_add_hook(&early);
	nft_add_chain(OPENING_CHAIN);
	nft_rule(early.chain);
	nft_if_tcp_opening(true);
	nft_then_jump(OPENING_CHAIN);
	guard_add_checks(OPENING_CHAIN, nft_then_reset);
}

static int write_tables(bool from_scratch)
{
	nft_begin();
	fill_table(GUARD_TABLE, false, from_scratch);
	add_resets();
	if (nft_can_lock())
		fill_table(LOCKED_TABLE, true, !has_tables);
	return nft_commit();
}

static int remove_tables(void)
{
	nft_begin();
	nft_use_table(GUARD_TABLE);
	nft_remove_table();
	nft_use_table(LOCKED_TABLE);
	nft_remove_table();
	return nft_commit();
}

int guard_sync(void)
{
	bool needed = guard_is_needed();
	int error;

	if (!nft_is_usable())
		return 0;
	error = needed ? write_tables(false) : remove_tables();
	/* Another program may have put a chain of another kind in a hook's place. */
	if (error && needed)
		error = write_tables(true);
	if (!error)
		has_tables = needed;
	return error;
}

static bool is_guarded(const struct fact *network)
{
	return network_is_vpn(network) ||
	       (network && network->permission != PERMISSION_NONE);
}

static bool shapes_guard(const struct fact *fact)
{
	const struct fact *network = network_find(fact->net_id);

	switch (fact->kind) {
	case FACT_NETWORK:
		return is_guarded(fact);
	case FACT_INTERFACE:
		return is_guarded(network);
	case FACT_ROUTE:
		return network && network->type == NETWORK_SECURE_VPN;
	case FACT_USERS:
	case FACT_USER_PERMISSION:
	case FACT_PROTECT:
		return true;
	default:
		return false;
	}
}

int guard_change(struct changes changes, bool *touched)
{
	bool changed = false;

	for (size_t i = 0; !changed && i < changes.count; i++)
		changed = shapes_guard(&changes.items[i].fact);
	if (!changed || (!has_tables && !guard_is_needed()))
		return 0;
	*touched = true;
	return guard_sync();
}
