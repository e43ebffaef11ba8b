/* Finds what the kernel's counters have gained since the history last took them in. */
#include <string.h>

#include "daemon/usage/dating_tables.h"
#include "daemon/usage/history/tables.h"

struct tally tally_read(struct database *database, int64_t first_uid,
			int64_t last_uid)
{
	struct tally tally = { .first_uid = first_uid,
			       .last_uid = last_uid,
			       .dating = dating_read(database, ""),
			       .counters = ARRAY_OF(struct entry),
			       .gains = ARRAY_OF(struct entry) };
	sqlite3_stmt *rows = database_query(
		database,
		"SELECT uid, slot, tag, foreground, " COUNTERS
		" FROM counters WHERE uid BETWEEN ? AND ? ORDER BY 1, 2, 3, 4",
		VALUES(NUMBER(first_uid), NUMBER(last_uid)));

	while (database_step(database, rows)) {
		struct entry entry = entry_in(rows);

		array_add(&tally.counters, &entry);
	}
	database_fail(database, tally.counters.failed ? -ENOMEM : 0);
	return tally;
}

void tally_free(struct tally *tally)
{
	array_free(&tally->counters);
	array_free(&tally->gains);
}

/*
 * An app's packets fall only if it was forgotten, and has started again. Any other counter
 * that falls is held where it was. A total does when a blocked packet is refunded, and a
 * 32-bit machine may copy the halves of a number at different moments.
 */
static void add_gain(struct tally *tally, struct entry *now)
{
	const struct entry *old =
		array_find(&tally->counters, now, entry_compare_by_source);
	struct counters saved = old ? old->counters : (struct counters){ 0 };
	struct entry gain = *now;

	for (int way = RX; way <= TX; way++)
		if (now->uid >= 0 &&
		    now->counters.way[way].packets < saved.way[way].packets)
			saved = (struct counters){ 0 };
	for (int way = RX; way <= TX; way++)
		if (now->counters.way[way].bytes < saved.way[way].bytes ||
		    now->counters.way[way].packets < saved.way[way].packets)
			now->counters.way[way] = saved.way[way];
	for (int way = RX; way <= TX; way++)
		gain.counters.way[way] = (struct amount){
			now->counters.way[way].bytes - saved.way[way].bytes,
			now->counters.way[way].packets - saved.way[way].packets
		};
	if (memcmp(&now->counters, &saved, sizeof(saved)) != 0)
		array_add(&tally->gains, &gain);
}

static bool is_forgotten(const struct reading *reading,
			 const struct entry *entry)
{
	return reading->forgotten_uid != UID_ANY &&
	       entry->uid == reading->forgotten_uid &&
	       (entry->tag || !reading->only_its_tags);
}

bool tally_follow(struct database *database, struct tally *tally,
		  const struct reading *reading)
{
	struct array counters = ARRAY_OF(struct entry);

	if (!dating_follow(&tally->dating, &reading->moment, &tally->change))
		return false;
	if (tally->change.has_new_maps)
		array_free(&tally->counters);
	array_free(&tally->gains);
	for_each_item(const struct entry, each, &reading->entries) {
		struct entry now = *each;

		if (now.uid < tally->first_uid || now.uid > tally->last_uid)
			continue;
		add_gain(tally, &now);
		if (!is_forgotten(reading, &now))
			array_add(&counters, &now);
	}
	database_fail(database,
		      counters.failed || tally->gains.failed ? -ENOMEM : 0);
	array_swap(&counters, &tally->counters);
	array_free(&counters);
	return true;
}

#define KEY_VALUES(of)                                              \
	NUMBER((of)->uid), NUMBER((of)->source), NUMBER((of)->tag), \
		NUMBER((of)->set)

void tally_write(struct database *database, const struct array *stored,
		 const struct tally *tally)
{
	struct array_difference gone = { .some = stored,
					 .others = &tally->counters,
					 .compare = entry_compare_by_source };
	const struct entry *old;

	while ((old = array_next_missing(&gone)))
		database_run(
			database,
			"DELETE FROM counters WHERE (uid, slot, tag, foreground) = (?, ?, ?, ?)",
			VALUES(KEY_VALUES(old)));
	for_each_item(const struct entry, each, &tally->counters) {
		old = array_find(stored, each, entry_compare_by_source);
		if (!old || memcmp(&old->counters, &each->counters,
				   sizeof(old->counters)) != 0)
			database_run(
				database,
				"INSERT OR REPLACE INTO counters VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
				VALUES(KEY_VALUES(each),
				       COUNTER_VALUES(each->counters)));
	}
	dating_write(database, "", &tally->dating);
}
