#include "daemon/kernel/nft/keys.h"

#include <arpa/inet.h>
#include <string.h>

bool nft_keys_are_empty(const struct array *keys)
{
	return !keys->count && !keys->failed;
}

void nft_keys_add_name(struct array *keys, const char *name)
{
	struct nft_key key = { 0 };

	memcpy(key.bytes, name, strnlen(name, IF_NAMESIZE - 1));
	array_add(keys, &key);
}

static const struct nft_key *last_key(const struct array *keys)
{
	return keys->count ? array_at(keys, keys->count - 1) : NULL;
}

void nft_keys_from(struct array *keys, const uint8_t *value, size_t size,
		   bool inside)
{
	struct nft_key key = { .is_end = !inside };
	const struct nft_key *last = last_key(keys);

	memcpy(key.bytes, value, size);
	if (last && !memcmp(last->bytes, key.bytes, size)) {
		keys->count--;
		last = last_key(keys);
	}
	if (inside != (last && !last->is_end))
		array_add(keys, &key);
}

static void from_uid(struct array *keys, uint32_t uid, bool inside)
{
	uint32_t value = htonl(uid);

	nft_keys_from(keys, (const uint8_t *)&value, sizeof(value), inside);
}

/* The largest uid is 2^32 - 2, so the end of a range always fits. */
void nft_keys_of_uids(struct array *keys, struct array *ranges)
{
	uint32_t end = 0;

	array_sort(ranges, compare_leading_u32);
	for (size_t i = 0; i < ranges->count; i++) {
		const struct uid_range *range = array_at(ranges, i);

		if (range->first >= end) {
			from_uid(keys, end, false);
			from_uid(keys, range->first, true);
		}
		if (range->last >= end)
			end = range->last + 1;
	}
	from_uid(keys, end, false);
	keys->failed |= ranges->failed;
}
