/* Reads the counters, and forgets them. */
#include <errno.h>
#include <string.h>

#include "daemon/model/accounts/accounts.h"

/* Tags first, so that a tag's row is never ahead of its uid's. */
static const enum map row_maps[] = { MAP_TAG_ROWS, MAP_UID_ROWS,
				     MAP_SPILL_ROWS };
#define ROW_MAP_COUNT (sizeof(row_maps) / sizeof(*row_maps))

static int append(const struct maps *maps, struct array *ledger,
		  const struct row_key *key, enum counter_set set,
		  const struct counters *counters)
{
	struct entry entry = { .source = key->slot,
			       .uid = key->uid,
			       .tag = key->tag,
			       .set = set };

	for (int way = RX; way <= TX; way++)
		entry.counters.way[way] = (struct amount){
			SHARED_LOAD(counters->way[way].bytes),
			SHARED_LOAD(counters->way[way].packets),
		};
	if (!entry.counters.way[RX].packets && !entry.counters.way[TX].packets)
		return 0;
	interface_label(maps, key->slot, entry.interface);
	return array_add(ledger, &entry) ? 0 : -ENOMEM;
}

static int append_row(const struct maps *maps, struct array *ledger,
		      const struct row_key *key, const struct row *row)
{
	int error = 0;

	for (enum counter_set set = 0; !error && set <= SET_FOREGROUND; set++)
		error = append(maps, ledger, key, set, &row->set[set]);
	return error;
}

static int read_rows(const struct maps *maps, enum map map, uint32_t uid,
		     struct array *ledger)
{
	struct snapshot all;
	int error = map_snapshot(maps, map, &all);

	if (error)
		return error;

	const struct row_key *keys = all.keys;
	const struct row *rows = all.values;

	for (size_t i = 0; !error && i < all.count; i++)
		if (uid == UID_ANY || uid == keys[i].uid)
			error = append_row(maps, ledger, &keys[i], &rows[i]);
	snapshot_free(&all);
	return error;
}

static int read_near_rows(const struct maps *maps, uint32_t uid,
			  struct array *ledger)
{
	int error = 0;

	for (size_t i = 0; !error && i < NEAR_ROWS; i++) {
		const struct near_row *near = &maps->shared->near_rows[i];
		uint64_t word = SHARED_LOAD(near->key);
		struct row_key key = { OWNER_OF(word), (uint32_t)word, 0 };

		if (word && (uid == UID_ANY || uid == key.uid))
			error = append_row(maps, ledger, &key, &near->row);
	}
	return error;
}

static int add_apps(const struct maps *maps, uint32_t uid, struct array *ledger)
{
	const struct row_key others = { .uid = UID_ANY, .slot = SLOT_OTHER };
	int error = 0;

	for (size_t i = 0; !error && i < ROW_MAP_COUNT; i++)
		error = read_rows(maps, row_maps[i], uid, ledger);
	if (!error)
		error = read_near_rows(maps, uid, ledger);
	if (!error && uid == UID_ANY)
		error = append_row(maps, ledger, &others,
				   &maps->shared->other_uids);
	return error;
}

static int add_totals(const struct maps *maps, struct array *ledger)
{
	const struct shared *shared = maps->shared;
	struct row_key key = { 0 };
	size_t first = ledger->count;
	struct snapshot unnamed;
	int error = map_snapshot(maps, MAP_UNNAMED_TOTALS, &unnamed);

	if (error)
		return error;
	for (; !error && key.slot <= shared->last_slot; key.slot++)
		error = append(maps, ledger, &key, SET_BACKGROUND,
			       &shared->interfaces[key.slot].total);

	const uint32_t *slots = unnamed.keys;
	const struct counters *totals = unnamed.values;

	for (size_t i = 0; !error && i < unnamed.count; i++) {
		/* A translator can send an MLD report before the daemon has seen it. */
		if (interface_is_translator(maps, slots[i]))
			continue;
		key.slot = slots[i];
		error = append(maps, ledger, &key, SET_BACKGROUND, &totals[i]);
	}
	snapshot_free(&unnamed);
	for (size_t i = first; i < ledger->count; i++)
		((struct entry *)array_at(ledger, i))->uid = UID_OF_TOTALS;
	return error;
}

int ledger_read(const struct maps *maps, int64_t uid, struct array *ledger)
{
	if (uid == UID_OF_CLIENTS)
		return clients_read(maps, ledger);
	return uid == UID_OF_TOTALS ? add_totals(maps, ledger)
				    : add_apps(maps, (uint32_t)uid, ledger);
}

static int delete_rows(struct maps *maps, enum map map, uint32_t uid)
{
	struct snapshot all;
	int error = map_snapshot(maps, map, &all);

	if (error)
		return error;

	const struct row_key *keys = all.keys;

	for (size_t i = 0; !error && i < all.count; i++)
		if (keys[i].uid == uid)
			error = map_delete(maps, map, &keys[i]);
	snapshot_free(&all);
	return error;
}

/* The claim goes last, so that the next owner finds the place clean. */
static void release_near_rows(struct maps *maps, uint32_t uid)
{
	for (uint32_t place = 0; place < NEAR_ROWS; place++) {
		struct near_row *near = &maps->shared->near_rows[place];

		if (OWNER_OF(SHARED_LOAD(near->key)) != uid)
			continue;
		SHARED_STORE(near->key, 0);
		near->row = (struct row){ 0 };
		map_delete(maps, MAP_NEAR_CLAIMS, &place);
	}
}

int ledger_forget(struct maps *maps, uint32_t uid, bool only_tags)
{
	int error = 0;

	for (size_t i = 0; !error && i < (only_tags ? 1 : ROW_MAP_COUNT); i++)
		error = delete_rows(maps, row_maps[i], uid);
	if (!error && !only_tags)
		release_near_rows(maps, uid);
	return error ? error : map_delete(maps, MAP_TAG_SHARES, &uid);
}
