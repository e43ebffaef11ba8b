/* The contents of an nf_tables set: interface names, or ranges. No I/O. */
#ifndef DAEMON_KERNEL_NFT_KEYS_H
#define DAEMON_KERNEL_NFT_KEYS_H

#include <stdint.h>

#include "base/array.h"
#include "daemon/kernel/rules.h"

#define NFT_KEY_BYTES 16

/* A name, or where a range starts or ends. A set is an array of these. */
struct nft_key {
	uint8_t bytes[NFT_KEY_BYTES]; /* filled up with 0 */
	bool is_end; /* the first value after a range */
};

/* A set that memory was too short for is not empty, so that its batch fails. */
bool nft_keys_are_empty(const struct array *keys);

void nft_keys_add_name(struct array *keys, const char *name);

/*
 * Says whether the values from this big-endian one on are in the set. Calls come
 * in ascending order, and the last call for a value counts.
 */
void nft_keys_from(struct array *keys, const uint8_t *value, size_t size,
		   bool inside);

/* Fills an empty set from an array of `struct uid_range`, which it sorts. */
void nft_keys_of_uids(struct array *keys, struct array *ranges);

#endif
