/* What is set for a uid: the firewall's lists, and its counter set. */
#include <errno.h>

#include "daemon/model/accounts/accounts.h"

bool chain_is_allow_list(enum chain chain)
{
	return CHAIN_LISTS(chain) & ALLOW_LISTS;
}

bool chain_is_enabled(const struct maps *maps, enum chain chain)
{
	return maps->shared->enabled_lists & CHAIN_LISTS(chain);
}

static uint32_t with_bits(uint32_t word, unsigned int bits, bool set)
{
	return set ? word | bits : word & ~bits;
}

void chain_enable(struct maps *maps, enum chain chain, bool enabled)
{
	SHARED_STORE(maps->shared->enabled_lists,
		     (uint8_t)with_bits(maps->shared->enabled_lists,
					CHAIN_LISTS(chain), enabled));
}

static unsigned int live_list(const struct maps *maps, enum chain chain)
{
	return LIVE_LISTS(maps->shared) & CHAIN_LISTS(chain);
}

static bool has_settings(__u64 app)
{
	return (uint32_t)app != 0;
}

/* The uid's place, or else one with nothing set that it may take, or NULL. */
static __u64 *find_place(struct shared *shared, uint32_t uid)
{
	__u64 *spare = NULL;

	for (uint32_t probe = 0; probe < APP_PROBES; probe++) {
		__u64 *place = &shared->apps[APP_PLACE(uid, probe)];

		if (OWNER_OF(*place) == uid)
			return place;
		if (!spare && !has_settings(*place))
			spare = place;
		if (!*place)
			break;
	}
	return spare;
}

static int set_bit(struct maps *maps, uint32_t uid, unsigned int bit, bool set)
{
	__u64 *place = find_place(maps->shared, uid);

	if (!place || (!set && OWNER_OF(*place) != uid))
		return set ? -ENOSPC : 0;
	SHARED_STORE(*place,
		     OWNED_BY(uid) | with_bits((uint32_t)*place, bit, set));
	return 0;
}

/* Makes list `to` a copy of list `from`, or empty if that is 0. */
static void copy_list(struct maps *maps, unsigned int from, unsigned int to)
{
	for (size_t i = 0; i < APP_PLACES; i++) {
		__u64 *place = &maps->shared->apps[i];

		if (!(*place & from) != !(*place & to))
			SHARED_STORE(*place, *place ^ to);
	}
}

int chain_change(struct maps *maps, enum chain chain, enum list_change change,
		 const uint32_t *uids, size_t count)
{
	unsigned int live = live_list(maps, chain);
	unsigned int next = live ^ CHAIN_LISTS(chain);
	bool listed = change != LIST_REMOVE;
	int error = 0;

	copy_list(maps, change == LIST_REPLACE ? 0 : live, next);
	for (size_t i = 0; !error && i < count; i++)
		error = set_bit(maps, uids[i], next, listed);
	if (error) {
		copy_list(maps, 0, next);
		return error;
	}
	/* The old list stays until the next change: a packet may be reading it. */
	SHARED_STORE(
		maps->shared->swapped_lists,
		(uint8_t)(maps->shared->swapped_lists ^ CHAIN_LISTS(chain)));
	return 0;
}

struct array chain_list(const struct maps *maps, enum chain chain)
{
	struct array uids = ARRAY_OF(uint32_t);
	unsigned int live = live_list(maps, chain);

	for (size_t i = 0; i < APP_PLACES; i++) {
		__u64 app = maps->shared->apps[i];

		if (app & live)
			array_add(&uids, &(uint32_t){ OWNER_OF(app) });
	}
	array_sort(&uids, compare_leading_u32);
	return uids;
}

int app_choose_set(struct maps *maps, uint32_t uid, enum counter_set set)
{
	return set_bit(maps, uid, APP_FOREGROUND, set == SET_FOREGROUND);
}

void saver_note(struct maps *maps)
{
	set_bit(maps, 0, APP_SAVER_WAS_SET, true);
}

bool saver_is_noted(const struct maps *maps)
{
	const __u64 *place = find_place(maps->shared, 0);

	return place && *place & APP_SAVER_WAS_SET;
}

size_t apps_count(const struct maps *maps)
{
	size_t count = 0;

	for (size_t i = 0; i < APP_PLACES; i++)
		count += has_settings(maps->shared->apps[i]);
	return count;
}
