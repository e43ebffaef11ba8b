/*
 * Rules that must never be missing. They stand in two tables. NAME outlives the
 * daemon. NAME_locked is spared by a firewall's `flush ruleset`, but goes when the
 * daemon does.
 */
#ifndef DAEMON_KERNEL_NFT_BARRIER_H
#define DAEMON_KERNEL_NFT_BARRIER_H

#include "daemon/kernel/nft/keys.h"

struct nft_barrier {
	const char *table, *locked_table;
	/* Adds the hooks and their rules to the batch. */
	void (*fill)(bool locked);
	bool stands; /* what the last batch that succeeded has left */
};

/* Writes both tables anew in one step, or removes them. */
int nft_barrier_sync(struct nft_barrier *barrier, bool is_needed);

/*
 * With br_netfilter, the forward hook also sees what a bridge passes between its
 * ports. This accepts what leaves each of the interfaces that it came in by.
 */
void nft_accept_bridged(const char *chain, const struct array *names);

#endif
