#include "daemon/usage/history.h"

#include <string.h>

/* A save at the start of an hour holds what the hour before it carried. */
#define DATED_BACK_SECONDS 3

/* clang-format off */
#define COUNTERS "rx_bytes, rx_packets, tx_bytes, tx_packets"
#define COUNTER_COLUMNS "rx_bytes INTEGER, rx_packets INTEGER, tx_bytes INTEGER, tx_packets INTEGER"
#define SUMS "sum(rx_bytes), sum(rx_packets), sum(tx_bytes), sum(tx_packets)"
#define OWNER "uid, interface, tag, foreground"
#define ADDING_UP \
	" ON CONFLICT DO UPDATE SET " \
	"rx_bytes = rx_bytes + excluded.rx_bytes, rx_packets = rx_packets + excluded.rx_packets, " \
	"tx_bytes = tx_bytes + excluded.tx_bytes, tx_packets = tx_packets + excluded.tx_packets"

/* `span` is the length of `period`. An interface's total has the uid -1. */
const struct database_format history_format = {
	.name = "usage.db",
	.version = 1,
	.schema =
	"CREATE TABLE history (span INTEGER, period TEXT, "
	"uid INTEGER, interface TEXT, tag INTEGER, foreground INTEGER, " COUNTER_COLUMNS ", "
	"PRIMARY KEY (span, period, " OWNER ")) WITHOUT ROWID;"
	"CREATE TABLE counters (uid INTEGER, slot INTEGER, tag INTEGER, foreground INTEGER, "
	COUNTER_COLUMNS ", PRIMARY KEY (uid, slot, tag, foreground)) WITHOUT ROWID;"
	"CREATE TABLE last_save (maps TEXT, time INTEGER, jump INTEGER, behind_since INTEGER);"
	"INSERT INTO last_save VALUES ('', 0, 0, 0)",
};

/* Each row has what a counter has gained, and the value to go on from. */
static const char unsaved_table[] =
	"CREATE TEMP TABLE unsaved (" OWNER ", " COUNTERS ", "
	"slot, new_rx_bytes, new_rx_packets, new_tx_bytes, new_tx_packets)";

/* What goes first when the file is full. An app can make tags at will, so they do. */
static const struct {
	const char *oldest, *remove;
} sacrifices[] = {
#define SACRIFICE(condition) { \
	"SELECT period FROM history WHERE " condition " ORDER BY period LIMIT 1", \
	"DELETE FROM history WHERE " condition " AND period = ?1" }
	SACRIFICE("span = 13 AND tag"),
	SACRIFICE("span = 10 AND tag"),
	SACRIFICE("span = 7 AND tag"),
	SACRIFICE("span = 13"),
	SACRIFICE("span = 10 AND uid >= 0"),
	SACRIFICE("span = 7 AND uid >= 0"),
	SACRIFICE("span = 7"),
	SACRIFICE("span = 10"),
};
/* clang-format on */

/* Periods are counted and not timed, so a clock that jumps ahead removes none. */
static const struct {
	enum span span;
	int kept;
} spans[] = { { SPAN_HOUR, 31 * 24 }, { SPAN_DAY, 400 }, { SPAN_MONTH, 120 } };

#define SPANS (sizeof(spans) / sizeof(*spans))

static int64_t uid_of(const struct entry *entry)
{
	return entry->is_total ? -1 : (int64_t)entry->uid;
}

static struct counters counters_at(sqlite3_stmt *row, int column)
{
	struct counters counters;

	for (int way = RX; way <= TX; way++) {
		counters.way[way].bytes =
			(uint64_t)sqlite3_column_int64(row, column++);
		counters.way[way].packets =
			(uint64_t)sqlite3_column_int64(row, column++);
	}
	return counters;
}

#define COUNTER_VALUES(of)                                        \
	NUMBER((of).way[RX].bytes), NUMBER((of).way[RX].packets), \
		NUMBER((of).way[TX].bytes), NUMBER((of).way[TX].packets)

static struct counters last_saved(struct history *history,
				  const struct entry *entry)
{
	const struct value *key =
		VALUES(NUMBER(uid_of(entry)), NUMBER(entry->slot),
		       NUMBER(entry->tag), NUMBER(entry->set));
	struct counters saved = { 0 };
	sqlite3_stmt *rows;

	if (history->has_other_maps)
		return saved;
	rows = database_query(
		&history->database,
		"SELECT " COUNTERS " FROM counters "
		"WHERE uid = ?1 AND slot = ?2 AND tag = ?3 AND foreground = ?4",
		key);
	while (database_step(&history->database, rows))
		saved = counters_at(rows, 0);
	return saved;
}

static bool has_fallen(const struct amount *now, const struct amount *saved)
{
	return now->bytes < saved->bytes || now->packets < saved->packets;
}

/*
 * A total falls for a moment when a blocked packet is refunded. An app's counter falls
 * only if it was forgotten, and has started again.
 */
static void add_unsaved(struct history *history, const struct entry *entry)
{
	struct counters saved = last_saved(history, entry),
			now = entry->counters, gain;

	for (int way = RX; way <= TX; way++) {
		if (!has_fallen(&now.way[way], &saved.way[way]))
			continue;
		if (entry->is_total)
			now.way[way] = saved.way[way];
		else
			saved = (struct counters){ 0 };
	}
	if (!memcmp(&now, &saved, sizeof(now)))
		return;
	for (int way = RX; way <= TX; way++)
		gain.way[way] = (struct amount){
			now.way[way].bytes - saved.way[way].bytes,
			now.way[way].packets - saved.way[way].packets
		};
	database_run(
		&history->database,
		"INSERT INTO unsaved VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
		VALUES(NUMBER(uid_of(entry)), TEXT(entry->interface),
		       NUMBER(entry->tag), NUMBER(entry->set),
		       COUNTER_VALUES(gain), NUMBER(entry->slot),
		       COUNTER_VALUES(now)));
}

static void read_last_save(struct history *history)
{
	const struct value *maps = VALUES(TEXT(history->reading->maps_id));
	sqlite3_stmt *rows = database_query(
		&history->database,
		"SELECT maps IS NOT ?1, time, jump, behind_since FROM last_save",
		maps);

	history->has_other_maps = true;
	history->saved = (struct dating){ 0 };
	while (database_step(&history->database, rows)) {
		history->has_other_maps = sqlite3_column_int(rows, 0);
		history->saved =
			(struct dating){ sqlite3_column_int64(rows, 1),
					 sqlite3_column_int64(rows, 2),
					 sqlite3_column_int64(rows, 3) };
	}
}

void history_compare(struct history *history, const struct reading *reading)
{
	history->reading = reading;
	database_script(&history->database, "BEGIN");
	read_last_save(history);
	history->dating = history->saved;
	history->clock_state = dating_follow(&history->dating, reading->clock);
	database_script(&history->database, unsaved_table);
	for (size_t i = 0; i < reading->entries.count; i++)
		add_unsaved(history, array_at(&reading->entries, i));
	database_script(&history->database, "COMMIT");
}

static struct period present(const struct history *history, enum span span)
{
	int64_t time = history->dating.time - DATED_BACK_SECONDS;

	return period_at((time_t)(time > 0 ? time : 0), span);
}

/* That is what was dated after the present, or by a clock that had not been set. */
static void move_misdated(struct history *history, enum span span)
{
	struct period now = period_at((time_t)history->dating.time, span);
	struct period first_true = period_at(FIRST_TRUE_TIME, span);
	const struct value *values =
		VALUES(NUMBER(span), TEXT(now.name), TEXT(first_true.name));

#define MISDATED "FROM history WHERE span = ?1 AND period NOT BETWEEN ?3 AND ?2"
	database_run(&history->database,
		     "INSERT INTO history SELECT ?1, ?2, " OWNER ", " SUMS
		     " " MISDATED " GROUP BY " OWNER ADDING_UP,
		     values);
	database_run(&history->database, "DELETE " MISDATED, values);
}

/* With an OFFSET in place of min(), SQLite 3.40 gives a row that it should have passed over. */
static void drop_old(struct history *history, enum span span, int kept)
{
	database_run(
		&history->database,
		"DELETE FROM history WHERE span = ?1 AND period < (SELECT min(period) FROM "
		"(SELECT DISTINCT period FROM history WHERE span = ?1 ORDER BY period DESC LIMIT ?2))",
		VALUES(NUMBER(span), NUMBER(kept)));
}

static void add_to_history(struct history *history)
{
	for (size_t i = 0; i < SPANS; i++) {
		enum span span = spans[i].span;
		struct period now = present(history, span);
		const struct value *values =
			VALUES(NUMBER(span), TEXT(now.name));
		bool is_new = !database_run(
			&history->database,
			"SELECT 1 FROM history WHERE span = ?1 AND period = ?2 LIMIT 1",
			values);

		if (history->clock_state == CLOCK_WAS_WRONG)
			move_misdated(history, span);
		database_run(&history->database,
			     "INSERT INTO history SELECT ?1, ?2, " OWNER
			     ", " COUNTERS " FROM unsaved WHERE true" ADDING_UP,
			     values);
		if (is_new)
			drop_old(history, span, spans[i].kept);
	}
}

static void store_counters(struct history *history)
{
	const struct reading *reading = history->reading;
	const struct dating *dating = &history->dating;
	struct database *database = &history->database;

	if (history->has_other_maps)
		database_script(database, "DELETE FROM counters");
	database_script(
		database,
		"INSERT OR REPLACE INTO counters SELECT uid, slot, tag, foreground, "
		"new_rx_bytes, new_rx_packets, new_tx_bytes, new_tx_packets FROM unsaved;"
		"DELETE FROM unsaved; DELETE FROM last_save");
	if (reading->forgotten_uid != UID_ANY)
		database_run(
			database,
			"DELETE FROM counters WHERE uid = ?1 AND (tag OR NOT ?2)",
			VALUES(NUMBER(reading->forgotten_uid),
			       NUMBER(reading->only_its_tags)));
	database_run(database, "INSERT INTO last_save VALUES (?, ?, ?, ?)",
		     VALUES(TEXT(reading->maps_id), NUMBER(dating->time),
			    NUMBER(dating->jump),
			    NUMBER(dating->behind_since)));
}

static bool is_too_large(struct history *history)
{
	return database_run(
		       &history->database,
		       "SELECT (page_count - freelist_count) * page_size FROM "
		       "pragma_page_count, pragma_freelist_count, pragma_page_size",
		       NULL) > history->max_bytes;
}

/* Removes the oldest period's rows of that kind. False if there are none. */
static bool sacrifice(struct database *database, size_t kind)
{
	sqlite3_stmt *rows =
		database_query(database, sacrifices[kind].oldest, NULL);
	struct period oldest = { "" };

	while (database_step(database, rows))
		database_text(rows, 0, oldest.name, sizeof(oldest.name));
	database_run(database, sacrifices[kind].remove,
		     VALUES(TEXT(oldest.name)));
	return database_run(database, "SELECT changes()", NULL) > 0;
}

static bool has_news(struct history *history)
{
	return history->reading->forgotten_uid != UID_ANY ||
	       history->dating.time < history->saved.time ||
	       history->dating.behind_since != history->saved.behind_since ||
	       history->clock_state == CLOCK_WAS_WRONG ||
	       database_run(&history->database, "SELECT count(*) FROM unsaved",
			    NULL);
}

void history_save(struct history *history)
{
	size_t kind = 0;

	if (!has_news(history))
		return;
	database_script(&history->database, "BEGIN IMMEDIATE");
	add_to_history(history);
	store_counters(history);
	while (kind < sizeof(sacrifices) / sizeof(*sacrifices) &&
	       is_too_large(history))
		if (!sacrifice(&history->database, kind))
			kind++;
	database_script(&history->database, "COMMIT");
}

/* The rows of span ?1, with what is unsaved as period ?2, from ?3 to the end of ?4. */
#define ROWS_IN_RANGE                                                 \
	"(SELECT period, " OWNER ", " COUNTERS                        \
	" FROM history WHERE span = ?1 "                              \
	"UNION ALL SELECT ?2, " OWNER ", " COUNTERS " FROM unsaved) " \
	"WHERE period BETWEEN ?3 AND ?4 || '~'"

/* The longest span whose periods fit the query's bounds. */
static enum span span_for(const struct history_query *query)
{
	size_t length = query->by > SPAN_MONTH ? query->by : SPAN_MONTH;

	if (strlen(query->range.first.name) > length)
		length = strlen(query->range.first.name);
	if (strlen(query->range.last.name) > length)
		length = strlen(query->range.last.name);
	return (enum span)length;
}

static void read_row(sqlite3_stmt *found, struct history_row *row)
{
	int64_t uid = sqlite3_column_int64(found, 1);

	row->entry =
		(struct entry){ .is_total = uid < 0,
				.uid = uid < 0 ? 0 : (uint32_t)uid,
				.tag = (uint32_t)sqlite3_column_int64(found, 3),
				.counters = counters_at(found, 5) };
	if (sqlite3_column_int(found, 4))
		row->entry.set = SET_FOREGROUND;
	database_text(found, 0, row->period.name, sizeof(row->period.name));
	database_text(found, 2, row->entry.interface,
		      sizeof(row->entry.interface));
}

void history_read(struct history *history, const struct history_query *query,
		  struct array *rows)
{
	enum span span = span_for(query);
	struct period now = present(history, span);
	int64_t last_uid = query->of_totals ? -1 : (int64_t)query->uid;
	int64_t first_uid = last_uid == UID_ANY ? 0 : last_uid;
	const struct value *values = VALUES(
		NUMBER(span), TEXT(now.name), TEXT(query->range.first.name),
		TEXT(query->range.last.name), NUMBER(query->by),
		NUMBER(first_uid), NUMBER(last_uid));
	sqlite3_stmt *found =
		database_query(&history->database,
			       "SELECT substr(period, 1, ?5), " OWNER ", " SUMS
			       " FROM " ROWS_IN_RANGE
			       " AND uid BETWEEN ?6 AND ?7 GROUP BY 1, " OWNER
			       " ORDER BY 1, " OWNER,
			       values);
	struct history_row row;

	while (database_step(&history->database, found)) {
		read_row(found, &row);
		array_add(rows, &row);
	}
}

uint64_t history_bytes(struct history *history, const char *interface,
		       const struct range *days)
{
	struct period today = present(history, SPAN_DAY);

	return (uint64_t)database_run(
		&history->database,
		"SELECT sum(rx_bytes + tx_bytes) FROM " ROWS_IN_RANGE
		" AND uid = -1 AND interface = ?5",
		VALUES(NUMBER(SPAN_DAY), TEXT(today.name),
		       TEXT(days->first.name), TEXT(days->last.name),
		       TEXT(interface)));
}
