/*
 * Changes to the daemon's nf_tables tables, which are of the family inet. The
 * kernel applies a batch in one step, or not at all. One batch is built at a
 * time, and any error in building it is returned when it is sent.
 */
#ifndef DAEMON_LINUX_NFT_NFT_H
#define DAEMON_LINUX_NFT_NFT_H

#include "daemon/kernel/filter.h"

struct nlmsghdr;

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
void nft_add_chain(const struct term *chain);
void nft_add_terms(const struct array *terms, bool is_locked);

/* Removing a table that is not there succeeds. */
void nft_remove_table(void);
void nft_remove_chain(const char *name);
void nft_remove_rules(void);

/* A named map whose keys lead to chains. */
struct nft_map {
	const char *name;
	enum packet_field type;
};

void nft_add_map(const struct nft_map *map);
void nft_add_jump(const struct nft_map *map, const void *key,
		  const char *chain);
void nft_remove_jump(const struct nft_map *map, const void *key);

/* Adds the set of an OP_IN, which belongs to the next rule, and returns its id. */
#define NFT_UNNAMED_SET "__set%d"
uint32_t nft_add_unnamed_set(const struct term *set);

/* Starts a message with room for one attribute of 64 KiB. NULL on failure. */
struct nlmsghdr *nft_message(uint16_t type, uint16_t flags);
const char *nft_table(void);
void nft_out_of_memory(void);

/* The port that the daemon's changes come from, or 0 without nf_tables. */
uint32_t nft_port(void);

#endif
