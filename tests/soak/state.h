/*
 * The network state of the current namespace, read from the kernel: a record
 * for each object, with its owner and a hash of its settings. A command may add,
 * change and remove the vendor's records, and no other.
 */
#ifndef SOAK_STATE_H
#define SOAK_STATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define STATE_MAX_RECORDS 16384

enum part {
	PART_NETWORK, /* what ip and tc change */
	PART_LEGACY,
	PART_NFT,
	PART_COUNT
};

struct record {
	bool vendor;
	uint64_t hash;
	const char *kind;
	char place[32]; /* its interface or chain */
};

struct state {
	size_t count;
	struct record records[STATE_MAX_RECORDS];
};

/* Exits if the kernel cannot be read. */
void state_read(struct state *state, enum part part);

/* Equal for two states in which that owner has the same records. */
uint64_t state_sum(const struct state *state, bool vendor);

/* A platform record of `state` that `other` lacks, or NULL. */
const struct record *state_missing(const struct state *state,
				   const struct state *other);

/* The rest is for the readers, one for each part of the kernel. */
struct record *state_add(struct state *state, const char *kind,
			 const char *place, bool vendor);
void record_hash(struct record *record, const void *bytes, size_t size);
void record_number(struct record *record, uint64_t number);

/*
 * The platform's rules start with a huge packet count, so its top bits show
 * zeroing and do not show traffic.
 */
#define PACKETS_SHIFT 20

void state_read_links(struct state *state); /* first: it learns the names */
const char *link_name(unsigned int index);
void state_read_routing(struct state *state);
void state_read_tc(struct state *state);
void state_read_legacy(struct state *state);
void state_read_nft(struct state *state);

#endif
