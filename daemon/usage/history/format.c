/* The tables of usage.db, and the way from format 1. */
#include "daemon/usage/dating_tables.h"
#include "daemon/usage/history/tables.h"
#include "daemon/usage/settings.h"

/* clang-format off */
#define COUNTER_COLUMNS "rx_bytes INTEGER, rx_packets INTEGER, tx_bytes INTEGER, tx_packets INTEGER"

/* `span` is the length of `period`. `slot` is an entry's source. */
#define COMMON_TABLES \
	"CREATE TABLE history (span INTEGER, period TEXT, " \
	"uid INTEGER, interface TEXT, tag INTEGER, foreground INTEGER, " COUNTER_COLUMNS ", " \
	"PRIMARY KEY (span, period, " OWNER ")) WITHOUT ROWID;" \
	"CREATE TABLE counters (uid INTEGER, slot INTEGER, tag INTEGER, foreground INTEGER, " \
	COUNTER_COLUMNS ", PRIMARY KEY (uid, slot, tag, foreground)) WITHOUT ROWID;"
#define LAST_SAVE_TABLE \
	"CREATE TABLE last_save (maps TEXT, time INTEGER, jump INTEGER, behind_since INTEGER);"
#define ADDED_TABLES DATING_TABLES SETTINGS_TABLES \
	"CREATE TABLE clients (client INTEGER PRIMARY KEY, address TEXT);" \
	"CREATE TABLE losses (uid INTEGER, span INTEGER, whole_from INTEGER, " \
	"PRIMARY KEY (uid, span)) WITHOUT ROWID;"

/*
 * Each day with traffic counts as one that the machine has run. Format 1 has only the size
 * of its last jump, so that counts as an old one which landed somewhere in its own gap.
 */
#define CONVERT_LAST_SAVE \
	"INSERT INTO datings SELECT '', maps, 0, time, " \
	"86400 * (SELECT count(DISTINCT period) FROM history WHERE span = 10), 0, 0, 0, 0, 0, 0 " \
	"FROM last_save WHERE time;" \
	"INSERT INTO jumps SELECT '', time - jump / 2, jump, (SELECT run - 86400 FROM datings), 0 " \
	"FROM last_save WHERE jump;"

/* Hours or days that add up to less than the months have lost their oldest rows. */
#define FIND_LOSSES \
	"WITH sums (uid, span, first, bytes) AS (" \
	"SELECT min(uid, 0), span, min(period), sum(rx_bytes + tx_bytes) " \
	"FROM history WHERE NOT tag GROUP BY 1, 2), " \
	"spans (span, minutes) AS (VALUES (10, ''), (13, ':00')) " \
	"INSERT INTO losses SELECT months.uid, spans.span, " \
	"coalesce(strftime('%s', finer.first || minutes, 'utc'), (SELECT time FROM last_save)) " \
	"FROM sums AS months, spans " \
	"LEFT JOIN sums AS finer ON finer.uid = months.uid AND finer.span = spans.span " \
	"WHERE months.span = 7 AND coalesce(finer.bytes, 0) < months.bytes;"
/* clang-format on */

const struct database_format history_format = {
	.name = "usage.db",
	.schemas = { COMMON_TABLES LAST_SAVE_TABLE,
		     COMMON_TABLES ADDED_TABLES },
	.upgrade = ADDED_TABLES CONVERT_LAST_SAVE FIND_LOSSES
	"DROP TABLE last_save",
};

const enum span history_spans[SPAN_COUNT] = { SPAN_HOUR, SPAN_DAY, SPAN_MONTH };

struct entry entry_in(sqlite3_stmt *row)
{
	struct entry entry = { .uid = sqlite3_column_int64(row, 0),
			       .tag = (uint64_t)sqlite3_column_int64(row, 2),
			       .set = sqlite3_column_int(row, 3)
					      ? SET_FOREGROUND
					      : SET_BACKGROUND };

	if (sqlite3_column_type(row, 1) == SQLITE_INTEGER)
		entry.source = (uint64_t)sqlite3_column_int64(row, 1);
	else
		database_text(row, 1, entry.interface, sizeof(entry.interface));
	for (int way = RX; way <= TX; way++)
		entry.counters.way[way] = (struct amount){
			(uint64_t)sqlite3_column_int64(row, 4 + 2 * way),
			(uint64_t)sqlite3_column_int64(row, 5 + 2 * way)
		};
	return entry;
}
