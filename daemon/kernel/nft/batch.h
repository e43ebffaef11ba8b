/*
 * Changes to the daemon's nf_tables tables, which are of the family inet. The
 * kernel applies a batch in one step, or not at all. One batch is built at a
 * time, and any error in building it is returned when it is sent.
 */
#ifndef DAEMON_KERNEL_NFT_BATCH_H
#define DAEMON_KERNEL_NFT_BATCH_H

#include <stdbool.h>
#include <stdint.h>

struct nlmsghdr;

enum nft_hook_kind {
	NFT_FILTERS,
	NFT_REROUTES, /* a packet whose mark it changes is routed again */
	NFT_TRANSLATES /* it does NAT, and sees only the first packet of a flow */
};

/* A chain that the kernel runs by itself. It accepts what no rule decides. */
struct nft_hook {
	const char *chain;
	uint32_t hook; /* NF_INET_* */
	int32_t priority;
	enum nft_hook_kind kind;
};

void nft_begin(void);
int nft_commit(void);
/* Asks whether the kernel would take the batch, and changes nothing. */
int nft_check(void);

/* What follows is for this table. */
void nft_use_table(const char *name);

/*
 * Adding a table or chain that is there succeeds. No other program can change
 * or flush a `locked` table, and it goes when this process does (Linux 5.13).
 */
void nft_add_table(bool locked);
void nft_add_hook(const struct nft_hook *hook);
void nft_add_chain(const char *name);

/* Removing a table that is not there succeeds. */
void nft_remove_table(void);
void nft_remove_chain(const char *name);
void nft_remove_rules(void);

/* The rest is for the other files of this folder. */

/* Starts a message with room for one attribute of 64 KiB. NULL on failure. */
struct nlmsghdr *nft_message(uint16_t type, uint16_t flags);
const char *nft_table(void);
void nft_out_of_memory(void);
/* The port that the daemon's changes come from, or 0 without nf_tables. */
uint32_t nft_port(void);

#endif
