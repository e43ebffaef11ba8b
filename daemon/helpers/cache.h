/* One network's answers. Past its size, those that were used longest ago go. */
#ifndef DAEMON_HELPERS_CACHE_H
#define DAEMON_HELPERS_CACHE_H

#include <sys/queue.h>

#include "daemon/helpers/dns.h"

#define CACHE_MAX_BYTES 1048576
#define CACHE_BUCKETS 1024

/* cache_init() makes an empty one, which has to stay in place. */
struct cache {
	LIST_HEAD(cache_bucket, cache_entry) buckets[CACHE_BUCKETS];
	TAILQ_HEAD(cache_order, cache_entry) by_use;
	size_t bytes;
};

void cache_init(struct cache *cache);
void cache_clear(struct cache *cache);

/* `now` is in seconds. It takes the answer over, and frees one that it does not keep. */
void cache_add(struct cache *cache, const struct dns_key *key,
	       struct dns_answer *answer, uint64_t now);

/* NULL if there is none that still holds. It lasts until the next call. */
const struct dns_answer *cache_find(struct cache *cache,
				    const struct dns_key *key, uint64_t now,
				    uint32_t *age);

#endif
