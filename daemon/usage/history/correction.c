/*
 * Gives rows their right dates. An hour takes its bytes out of its day and its month, and a
 * day takes what is left of it out of its month. Rows on their way have a negative span.
 */
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/usage/history/tables.h"

struct place {
	int span;
	const char *period;
};

static void add_rows(struct database *database, struct place from,
		     struct place to, int sign)
{
	database_run(
		database,
		"INSERT INTO history SELECT ?3, ?4, " OWNER
		", ?5 * rx_bytes, ?5 * rx_packets, ?5 * tx_bytes, ?5 * tx_packets "
		"FROM history WHERE span = ?1 AND period = ?2" ADDING_UP,
		VALUES(NUMBER(from.span), TEXT(from.period), NUMBER(to.span),
		       TEXT(to.period), NUMBER(sign)));
}

static void take_out(struct database *database, struct place rows,
		     enum span span)
{
	struct period whole;

	snprintf(whole.name, sizeof(whole.name), "%.*s", (int)span,
		 rows.period);
	add_rows(database, rows, (struct place){ (int)span, whole.name }, -1);
	database_run(
		database,
		"DELETE FROM history WHERE span = ? AND period = ? AND rx_bytes + tx_bytes <= 0",
		VALUES(NUMBER(span), TEXT(whole.name)));
}

/* The period itself is emptied last. */
static void send_off(struct database *database, struct place rows, int64_t date)
{
	for (size_t i = SPAN_COUNT;
	     i-- && (int)history_spans[i] <= rows.span;) {
		enum span span = history_spans[i];
		struct period target = period_at(date, span);

		add_rows(database, rows,
			 (struct place){ -(int)span, target.name }, 1);
		take_out(database, rows, span);
	}
}

/*
 * A period that also has rows with the right date has to stay. On the way back it does if it
 * goes by its last second. On the way ahead, its first second has to move too.
 */
static void correct_period(struct database *database,
			   const struct period *period,
			   const struct date_change *change)
{
	enum span span = (enum span)strlen(period->name);
	int64_t first = MAX(period_start(period), 0),
		last = period_end(period) - 1;
	int64_t date = date_corrected(change, last);

	if (date > last && date_corrected(change, first) <= first)
		return;
	if (strcmp(period_at(date, span).name, period->name) != 0)
		send_off(database, (struct place){ (int)span, period->name },
			 date);
}

static void correct_span(struct database *database, enum span span,
			 const struct date_change *change)
{
	struct period period = period_at(change->first, span);
	char from[sizeof(period.name) + 1];

	snprintf(from, sizeof(from), "%s", period.name);
	while (database_find(
		database,
		"SELECT period FROM history WHERE span = ? AND period >= ? ORDER BY period LIMIT 1",
		VALUES(NUMBER(span), TEXT(from)), period.name,
		sizeof(period.name))) {
		if (strlen(period.name) == span)
			correct_period(database, &period, change);
		snprintf(from, sizeof(from), "%s~", period.name);
	}
}

static void correct_losses(struct database *database,
			   const struct date_change *change)
{
	for (size_t i = 0; i < SPAN_COUNT; i++) {
		for (int64_t uid = UID_OF_CLIENTS; uid <= 0; uid++) {
			int64_t time = history_whole_from(
				database, history_spans[i], uid);

			database_run(
				database,
				"UPDATE losses SET whole_from = ? WHERE uid = ? AND span = ?",
				VALUES(NUMBER(date_corrected(change, time)),
				       NUMBER(uid), NUMBER(history_spans[i])));
		}
	}
}

void history_correct_dates(struct database *database,
			   const struct date_change *change)
{
	for (size_t i = 0; i < SPAN_COUNT; i++)
		correct_span(database, history_spans[i], change);
	database_script(database,
			"INSERT INTO history SELECT -span, period, " OWNER
			", " COUNTERS " FROM history WHERE span < 0" ADDING_UP
			";"
			"DELETE FROM history WHERE span < 0");
	correct_losses(database, change);
}
