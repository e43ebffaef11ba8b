#include "daemon/routing/guard.h"

#include <linux/netfilter.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/kernel/nft/barrier.h"
#include "daemon/kernel/nft/batch.h"
#include "daemon/kernel/nft/rule.h"
#include "daemon/model/networks.h"

#define OPENING_CHAIN "opening"

/* Only the last hook knows the interface for sure, but it cannot send a reset. */
static const struct nft_hook early = { "send", NF_INET_LOCAL_OUT, 300,
				       NFT_FILTERS };
static const struct nft_hook check = { "leave", NF_INET_POST_ROUTING, 300,
				       NFT_FILTERS };
static const struct nft_hook tunnel = { "tunnel", NF_INET_POST_ROUTING, 301,
					NFT_FILTERS };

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

static void fill(bool locked)
{
	nft_add_hook(&check);
	nft_add_hook(&tunnel);
	guard_add_checks(check.chain, nft_then_drop);
	guard_add_tunnel_marks(tunnel.chain);
	if (!locked)
		add_resets();
}

static struct nft_barrier barrier = { .table = GUARD_TABLE,
				      .locked_table = GUARD_TABLE "_locked",
				      .fill = fill };

int guard_sync(void)
{
	return nft_barrier_sync(&barrier, guard_is_needed());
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
	if (!changed || (!barrier.stands && !guard_is_needed()))
		return 0;
	*touched = true;
	return guard_sync();
}
