#include "tests/soak/state.h"

#include <err.h>
#include <string.h>

void record_number(struct record *record, uint64_t number)
{
	record->hash = (record->hash ^ number) * 0x9e3779b97f4a7c15;
	record->hash ^= record->hash >> 29;
}

void record_hash(struct record *record, const void *bytes, size_t size)
{
	record_number(record, size + 1);
	for (size_t at = 0; at < size; at += 8) {
		uint64_t piece = 0;

		memcpy(&piece, (const char *)bytes + at,
		       size - at < 8 ? size - at : 8);
		record_number(record, piece);
	}
}

struct record *state_add(struct state *state, const char *kind,
			 const char *place, bool vendor)
{
	struct record *record;

	if (state->count == STATE_MAX_RECORDS)
		errx(2, "the namespace holds too many objects");
	record = &state->records[state->count++];
	*record = (struct record){ .vendor = vendor, .kind = kind };
	memcpy(record->place, place, strnlen(place, sizeof(record->place) - 1));
	record_hash(record, kind, strlen(kind));
	record_hash(record, place, strlen(place));
	return record;
}

void state_read(struct state *state, enum part part)
{
	state->count = 0;
	if (part == PART_LEGACY) {
		state_read_legacy(state);
	} else if (part == PART_NFT) {
		state_read_nft(state);
	} else {
		state_read_links(state);
		state_read_routing(state);
		state_read_tc(state);
	}
}

uint64_t state_sum(const struct state *state, bool vendor)
{
	uint64_t sum = 0;

	for (size_t i = 0; i < state->count; i++)
		if (state->records[i].vendor == vendor)
			sum += state->records[i].hash;
	return sum;
}

static size_t copies(const struct state *state, const struct record *record)
{
	size_t count = 0;

	for (size_t i = 0; i < state->count; i++)
		count += !state->records[i].vendor &&
			 state->records[i].hash == record->hash;
	return count;
}

const struct record *state_missing(const struct state *state,
				   const struct state *other)
{
	for (size_t i = 0; i < state->count; i++) {
		const struct record *record = &state->records[i];

		if (!record->vendor &&
		    copies(state, record) > copies(other, record))
			return record;
	}
	return NULL;
}
