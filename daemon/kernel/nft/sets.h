/* Adds sets and verdict maps to the batch. */
#ifndef DAEMON_KERNEL_NFT_SETS_H
#define DAEMON_KERNEL_NFT_SETS_H

#include "daemon/kernel/nft/keys.h"

enum nft_type {
	NFT_TYPE_INTERFACE, /* its name, in IF_NAMESIZE bytes */
	NFT_TYPE_MARK,
	/* Sets of these hold ranges. */
	NFT_TYPE_UID,
	NFT_TYPE_IPV4,
	NFT_TYPE_IPV6
};

/* A named map whose keys lead to chains. */
struct nft_map {
	const char *name;
	enum nft_type type;
};

void nft_add_map(const struct nft_map *map);
void nft_add_jump(const struct nft_map *map, const void *key,
		  const char *chain);
void nft_remove_jump(const struct nft_map *map, const void *key);

/* For rule.c: adds a set that belongs to the next rule, and returns its id. */
#define NFT_UNNAMED_SET "__set%d"
uint32_t nft_add_unnamed_set(enum nft_type type, const struct array *keys);

#endif
