#include "netd/traffic/apps.h"

#include <errno.h>
#include <stdlib.h>

#include <bpf/bpf.h>

bool chain_is_allow_list(enum chain chain)
{
	return CHAIN_LISTS(chain) & ALLOW_LISTS;
}

bool chain_is_enabled(const struct maps *maps, enum chain chain)
{
	return maps->shared->enabled_lists & CHAIN_LISTS(chain);
}

static uint8_t with_bits(uint8_t byte, unsigned int bits, bool set)
{
	return (uint8_t)(set ? byte | bits : byte & ~bits);
}

void chain_enable(struct maps *maps, enum chain chain, bool enabled)
{
	SHARED_STORE(maps->shared->enabled_lists,
		     with_bits(maps->shared->enabled_lists, CHAIN_LISTS(chain),
			       enabled));
}

static unsigned int live_list(const struct maps *maps, enum chain chain)
{
	return LIVE_LISTS(maps->shared) & CHAIN_LISTS(chain);
}

static int load_app(const struct maps *maps, uint32_t uid, struct app *app)
{
	*app = (struct app){ 0 };

	int error = bpf_map_lookup_elem(maps->fd[MAP_APPS], &uid, app);

	return error == -ENOENT ? 0 : error;
}

/* A uid with nothing set takes no room. */
static int store_app(struct maps *maps, uint32_t uid, const struct app *app)
{
	int map = maps->fd[MAP_APPS];
	int error = app->lists || app->set
			    ? bpf_map_update_elem(map, &uid, app, BPF_F_LOCK)
			    : bpf_map_delete_elem(map, &uid);

	if (error == -E2BIG)
		return -ENOSPC;
	return error == -ENOENT ? 0 : error;
}

static int set_listed(struct maps *maps, uint32_t uid, unsigned int list,
		      bool listed)
{
	struct app app;
	int error = load_app(maps, uid, &app);

	if (error)
		return error;
	app.lists = with_bits(app.lists, list, listed);
	return store_app(maps, uid, &app);
}

/* Makes list `to` a copy of list `from`, or empty if that is 0. */
static int copy_list(struct maps *maps, unsigned int from, unsigned int to)
{
	struct snapshot all;
	int error = snapshot_take(maps->fd[MAP_APPS], &all);

	if (error)
		return error;

	const uint32_t *uids = all.keys;
	struct app *apps = all.values;

	for (size_t i = 0; !error && i < all.count; i++) {
		uint8_t old = apps[i].lists;

		apps[i].lists = with_bits(old, to, old & from);
		if (apps[i].lists != old)
			error = store_app(maps, uids[i], &apps[i]);
	}
	snapshot_free(&all);
	return error;
}

int chain_change(struct maps *maps, enum chain chain, enum list_change change,
		 const uint32_t *uids, size_t count)
{
	unsigned int live = live_list(maps, chain);
	unsigned int next = live ^ CHAIN_LISTS(chain);
	bool listed = change != LIST_REMOVE;

	if (count == 1 && change != LIST_REPLACE)
		return set_listed(maps, uids[0], live, listed);

	int error = copy_list(maps, change == LIST_REPLACE ? 0 : live, next);

	for (size_t i = 0; !error && i < count; i++)
		error = set_listed(maps, uids[i], next, listed);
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

static int compare_uids(const void *left, const void *right)
{
	uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;

	return (a > b) - (a < b);
}

int chain_list(const struct maps *maps, enum chain chain, uint32_t **uids,
	       size_t *count)
{
	struct snapshot all;
	int error = snapshot_take(maps->fd[MAP_APPS], &all);

	if (error)
		return error;

	const struct app *apps = all.values;
	uint32_t *listed = all.keys;

	*count = 0;
	for (size_t i = 0; i < all.count; i++)
		if (apps[i].lists & live_list(maps, chain))
			listed[(*count)++] = listed[i];
	qsort(listed, *count, sizeof(*listed), compare_uids);
	*uids = listed;
	all.keys = NULL;
	snapshot_free(&all);
	return 0;
}

int app_choose_set(struct maps *maps, uint32_t uid, enum counter_set set)
{
	struct app app;
	int error = load_app(maps, uid, &app);

	if (error)
		return error;
	app.set = (uint8_t)set;
	return store_app(maps, uid, &app);
}
