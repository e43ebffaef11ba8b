#include "daemon/helpers/cache.h"

#include <stdlib.h>

#include "base/hash.h"

struct cache_entry {
	LIST_ENTRY(cache_entry) in_bucket;
	TAILQ_ENTRY(cache_entry) in_order;
	struct dns_key key;
	struct dns_answer *answer;
	uint64_t added_at;
};

static size_t size_of(const struct dns_answer *answer)
{
	return sizeof(struct cache_entry) + answer->memory;
}

static struct cache_bucket *bucket_of(struct cache *cache,
				      const struct dns_key *key)
{
	return &cache->buckets[(hash_bytes(HASH_START, key->question,
					   key->size) >>
				32) %
			       CACHE_BUCKETS];
}

static void drop(struct cache *cache, struct cache_entry *entry)
{
	LIST_REMOVE(entry, in_bucket);
	TAILQ_REMOVE(&cache->by_use, entry, in_order);
	cache->bytes -= size_of(entry->answer);
	free(entry->answer);
	free(entry);
}

static void shrink_to(struct cache *cache, size_t bytes)
{
	struct cache_entry *oldest = TAILQ_FIRST(&cache->by_use);

	while (oldest && cache->bytes > bytes) {
		struct cache_entry *next = TAILQ_NEXT(oldest, in_order);

		drop(cache, oldest);
		oldest = next;
	}
}

void cache_init(struct cache *cache)
{
	*cache = (struct cache){ 0 };
	TAILQ_INIT(&cache->by_use);
}

void cache_clear(struct cache *cache)
{
	shrink_to(cache, 0);
}

static struct cache_entry *find(struct cache *cache, const struct dns_key *key)
{
	struct cache_entry *entry = LIST_FIRST(bucket_of(cache, key));

	while (entry && !dns_keys_equal(&entry->key, key))
		entry = LIST_NEXT(entry, in_bucket);
	return entry;
}

void cache_add(struct cache *cache, const struct dns_key *key,
	       struct dns_answer *answer, uint64_t now)
{
	struct cache_entry *entry = NULL;
	struct cache_bucket *bucket = bucket_of(cache, key);

	if (answer->lifetime && !find(cache, key))
		entry = malloc(sizeof(*entry));
	if (!entry) {
		free(answer);
		return;
	}
	*entry = (struct cache_entry){ .key = *key,
				       .answer = answer,
				       .added_at = now };
	LIST_INSERT_HEAD(bucket, entry, in_bucket);
	TAILQ_INSERT_TAIL(&cache->by_use, entry, in_order);
	cache->bytes += size_of(answer);
	shrink_to(cache, CACHE_MAX_BYTES);
}

const struct dns_answer *cache_find(struct cache *cache,
				    const struct dns_key *key, uint64_t now,
				    uint32_t *age)
{
	struct cache_entry *entry = find(cache, key);

	if (!entry)
		return NULL;
	if (now - entry->added_at >= entry->answer->lifetime) {
		drop(cache, entry);
		return NULL;
	}
	TAILQ_REMOVE(&cache->by_use, entry, in_order);
	TAILQ_INSERT_TAIL(&cache->by_use, entry, in_order);
	*age = (uint32_t)(now - entry->added_at);
	return entry->answer;
}
