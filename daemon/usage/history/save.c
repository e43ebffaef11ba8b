/* One save of the history. */
#include "daemon/usage/history/tables.h"

struct save {
	struct database *database;
	struct tally tally;
	struct array dates; /* of the readings so far */
	bool has_begun, has_dropped;
};

/* A disk that takes no writes is no problem while there is nothing to write. */
static void begin(struct save *save)
{
	if (!save->has_begun)
		database_begin(save->database);
	save->has_begun = true;
}

static void add_gains(struct save *save, enum span span)
{
	struct period period = period_at(save->tally.change.date, span);
	bool is_new = !database_run(
		save->database,
		"SELECT 1 FROM history WHERE span = ? AND period = ? LIMIT 1",
		VALUES(NUMBER(span), TEXT(period.name)));

	for_each_item(const struct entry, gain, &save->tally.gains)
		database_run(
			save->database,
			"INSERT INTO history VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)" ADDING_UP,
			VALUES(NUMBER(span), TEXT(period.name),
			       NUMBER(gain->uid), TEXT(gain->interface),
			       NUMBER(gain->tag), NUMBER(gain->set),
			       COUNTER_VALUES(gain->counters)));
	if (is_new)
		save->has_dropped |= history_drop_old(save->database, span);
}

static void take_in(struct save *save, const struct reading *reading)
{
	const struct tally *tally = &save->tally;

	if (!tally_follow(save->database, &save->tally, reading)) {
		array_add(&save->dates, &reading->moment.clock);
		return;
	}
	if (tally->change.was_wrong || tally->gains.count ||
	    reading->forgotten_uid != UID_ANY)
		begin(save);
	if (tally->change.was_wrong) {
		history_correct_dates(save->database, &tally->change);
		for_each_item(int64_t, date, &save->dates)
			*date = date_corrected(&tally->change, *date);
	}
	array_add(&save->dates, &tally->dating.time);
	for (size_t i = 0; tally->gains.count && i < SPAN_COUNT; i++)
		add_gains(save, history_spans[i]);
}

/* A file that starts again from these readings will then not meet the wrong clocks of the past. */
static void set_clocks_right(struct array *readings, const struct array *dates)
{
	for (size_t i = 0; !dates->failed && i < readings->count; i++)
		((struct reading *)array_at(readings, i))->moment.clock =
			*(int64_t *)array_at(dates, i);
}

static void keep_addresses(struct database *database,
			   const struct array *addresses)
{
	for_each_item(const struct client_address, each, addresses)
		database_run(
			database,
			"INSERT INTO clients VALUES (?1, ?2) ON CONFLICT (client) "
			"DO UPDATE SET address = ?2 WHERE address != ?2",
			VALUES(NUMBER(each->client), TEXT(each->text)));
}

static void finish(struct save *save, const struct array *addresses,
		   int64_t max_bytes)
{
	struct database *database = save->database;

	keep_addresses(database, addresses);
	save->has_dropped |=
		history_shrink(database, max_bytes, save->tally.dating.time);
	if (save->has_dropped)
		database_run(
			database,
			"DELETE FROM clients WHERE client NOT IN (SELECT tag FROM history WHERE span = ? AND uid = ?)",
			VALUES(NUMBER(SPAN_MONTH), NUMBER(UID_OF_CLIENTS)));
	database_commit(database);
}

struct dating history_save(struct database *database, struct array *readings,
			   const struct array *addresses, int64_t max_bytes)
{
	struct save save = { .database = database,
			     .dates = ARRAY_OF(int64_t),
			     .tally = tally_read(database, UID_OF_CLIENTS,
						 UID_ANY) };
	struct dating stored_dating = save.tally.dating;
	struct array stored = ARRAY_OF(struct entry);

	array_append(&stored, &save.tally.counters);
	database_fail(database, stored.failed ? -ENOMEM : 0);
	for_each_item(const struct reading, reading, readings)
		take_in(&save, reading);
	if (dating_has_news(&stored_dating, &save.tally.dating))
		begin(&save);
	if (save.has_begun) {
		tally_write(database, &stored, &save.tally);
		finish(&save, addresses, max_bytes);
	}
	if (save.has_begun && !database->error)
		set_clocks_right(readings, &save.dates);
	array_free(&save.dates);
	array_free(&stored);
	tally_free(&save.tally);
	return save.tally.dating;
}
