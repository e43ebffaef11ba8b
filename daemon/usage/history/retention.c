/* What the history gives up, and its record of that. */
#include <sys/param.h>

#include "daemon/usage/history/tables.h"

#define YEAR (INT64_C(366) * 86400)

enum kind {
	KIND_UIDS, /* with their tags */
	KIND_TAGS,
	KIND_CLIENTS,
	KIND_TOTALS,
	KINDS
};

/* clang-format off */
#define KIND(first_uid, condition) { first_uid, \
	"SELECT count(*) FROM history WHERE " condition, \
	"SELECT period FROM history WHERE span = ? AND period >= ? AND " condition " ORDER BY period LIMIT 1", \
	"DELETE FROM history WHERE span = ? AND period = ? AND " condition }

static const struct {
	int64_t uid;
	const char *count, *oldest, *remove;
} kinds[KINDS] = {
	[KIND_UIDS] = KIND(0, "uid >= 0"),
	[KIND_TAGS] = KIND(0, "uid >= 0 AND tag"),
	[KIND_CLIENTS] = KIND(UID_OF_CLIENTS, "uid = -2"),
	[KIND_TOTALS] = KIND(UID_OF_TOTALS, "uid = -1"),
};
/* clang-format on */

struct shrinking {
	struct database *database;
	int64_t now;
	int64_t rows[KINDS];
	struct period passed[KINDS]
			    [SPAN_COUNT]; /* there is no row before these */
};

static void note_loss(struct database *database, int64_t uid, enum span span,
		      int64_t whole_from)
{
	database_run(
		database,
		"INSERT INTO losses VALUES (?1, ?2, ?3) ON CONFLICT (uid, span) "
		"DO UPDATE SET whole_from = max(whole_from, ?3)",
		VALUES(NUMBER(uid), NUMBER(span), NUMBER(whole_from)));
}

static void note_loss_of_all(struct database *database, enum span span,
			     int64_t whole_from)
{
	for (int64_t uid = UID_OF_CLIENTS; uid <= 0; uid++)
		note_loss(database, uid, span, whole_from);
}

int64_t history_whole_from(struct database *database, enum span span,
			   int64_t uid)
{
	return database_run(
		database,
		"SELECT whole_from FROM losses WHERE uid = ? AND span = ?",
		VALUES(NUMBER(MIN(uid, 0)), NUMBER(span)));
}

void history_start_again(struct database *database, int64_t time)
{
	database_begin(database);
	for (size_t i = 0; i < SPAN_COUNT; i++)
		note_loss_of_all(database, history_spans[i], time);
	database_commit(database);
}

/*
 * Periods are counted and not timed, so a clock that jumps ahead removes none.
 * With an OFFSET in place of min(), SQLite 3.40 gives a row that it should have passed over.
 */
bool history_drop_old(struct database *database, enum span span)
{
	int kept = span == SPAN_HOUR ? 31 * 24 : span == SPAN_DAY ? 400 : 120;
	struct period last;

	if (!database_find(
		    database,
		    "SELECT period FROM history WHERE span = ?1 AND period < (SELECT min(period) FROM "
		    "(SELECT DISTINCT period FROM history WHERE span = ?1 ORDER BY period DESC LIMIT ?2)) "
		    "ORDER BY period DESC LIMIT 1",
		    VALUES(NUMBER(span), NUMBER(kept)), last.name,
		    sizeof(last.name)))
		return false;
	database_run(database,
		     "DELETE FROM history WHERE span = ? AND period <= ?",
		     VALUES(NUMBER(span), TEXT(last.name)));
	note_loss_of_all(database, span, period_end(&last));
	return true;
}

/* Anyone can make tags and clients at will, so the kind with the most rows gives way. */
static enum kind choose_kind(const int64_t rows[KINDS])
{
	int64_t untagged = rows[KIND_UIDS] - rows[KIND_TAGS];

	if (rows[KIND_TAGS] > 0 &&
	    rows[KIND_TAGS] >= MAX(untagged, rows[KIND_CLIENTS]))
		return KIND_TAGS;
	if (rows[KIND_CLIENTS] > MAX(untagged, 0))
		return KIND_CLIENTS;
	return rows[KIND_UIDS] > 0 ? KIND_UIDS : KIND_TOTALS;
}

/*
 * Finds the span whose oldest period has ended first, or SPAN_COUNT. Without its month a
 * period has no record at all, so the months of the last year wait for all hours and days.
 */
static size_t find_oldest(struct shrinking *work, enum kind kind)
{
	size_t oldest = SPAN_COUNT;
	int64_t first_end = INT64_MAX;

	for (size_t i = 0; i < SPAN_COUNT; i++) {
		struct period *period = &work->passed[kind][i], from = *period;
		int64_t end;

		if (!database_find(
			    work->database, kinds[kind].oldest,
			    VALUES(NUMBER(history_spans[i]), TEXT(from.name)),
			    period->name, sizeof(period->name))) {
			*period = (struct period){ "~" };
			continue;
		}
		end = period_end(period);
		if (history_spans[i] == SPAN_MONTH && end > work->now - YEAR)
			end = INT64_MAX - 1;
		if (end < first_end) {
			first_end = end;
			oldest = i;
		}
	}
	return oldest;
}

/* False once nothing is left. */
static bool drop_oldest(struct shrinking *work)
{
	enum kind kind = choose_kind(work->rows);
	size_t at = find_oldest(work, kind);
	int64_t removed = work->rows[kind];

	if (at < SPAN_COUNT) {
		const struct period *period = &work->passed[kind][at];

		database_run(
			work->database, kinds[kind].remove,
			VALUES(NUMBER(history_spans[at]), TEXT(period->name)));
		removed = sqlite3_changes(work->database->handle);
		note_loss(work->database, kinds[kind].uid, history_spans[at],
			  period_end(period));
	}
	work->rows[kind] -= removed;
	if (kind == KIND_TAGS && at < SPAN_COUNT)
		work->rows[KIND_UIDS] -= removed;
	return at < SPAN_COUNT || kind != KIND_TOTALS;
}

static bool is_too_large(struct database *database, int64_t max_bytes)
{
	return database_run(
		       database,
		       "SELECT (page_count - freelist_count) * page_size FROM "
		       "pragma_page_count, pragma_freelist_count, pragma_page_size",
		       NULL) > max_bytes;
}

bool history_shrink(struct database *database, int64_t max_bytes, int64_t now)
{
	struct shrinking work = { .database = database, .now = now };

	if (!is_too_large(database, max_bytes))
		return false;
	for (enum kind kind = 0; kind < KIND_TOTALS; kind++)
		work.rows[kind] =
			database_run(database, kinds[kind].count, NULL);
	while (drop_oldest(&work) && is_too_large(database, max_bytes))
		continue;
	return true;
}
