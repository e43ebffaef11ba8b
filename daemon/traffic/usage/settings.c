#include "daemon/traffic/usage/settings.h"

#include <string.h>

#include "base/interface_name.h"

const struct database_format settings_format = {
	.name = "settings.db",
	.version = 1,
	.schema =
		"CREATE TABLE plans (interface TEXT, cap INTEGER, warning INTEGER, start_day INTEGER);"
		"CREATE TABLE saver (is_on INTEGER);"
		"CREATE TABLE saver_uids (uid INTEGER PRIMARY KEY)",
};

int settings_change_plan(struct settings *settings, const struct plan *plan)
{
	struct plan *place = settings->plans,
		    *end = place + settings->plan_count;

	while (place < end && strcmp(place->interface, plan->interface) != 0)
		place++;
	if (place == end && !plan->cap)
		return -ENOENT;
	if (place == settings->plans + MAX_PLANS)
		return -E2BIG;
	if (place == end)
		settings->plan_count++;
	*place = plan->cap ? *plan : settings->plans[--settings->plan_count];
	return 0;
}

static void read_plans(struct database *database, struct settings *settings)
{
	sqlite3_stmt *rows = database_query(
		database,
		"SELECT interface, cap, warning, start_day FROM plans "
		"WHERE cap > 0 AND warning > 0 AND start_day BETWEEN 1 AND 31",
		NULL);

	while (database_step(database, rows)) {
		struct plan plan = {
			.cap = (uint64_t)sqlite3_column_int64(rows, 1),
			.warning = (uint64_t)sqlite3_column_int64(rows, 2),
			.start_day = (unsigned int)sqlite3_column_int(rows, 3)
		};

		database_text(rows, 0, plan.interface, sizeof(plan.interface));
		if (is_interface_name(plan.interface))
			settings_change_plan(settings, &plan);
	}
}

void settings_read(struct database *database, struct settings *settings)
{
	sqlite3_stmt *rows;

	read_plans(database, settings);
	settings->saver.is_on =
		database_run(database, "SELECT is_on FROM saver", NULL);
	rows = database_query(
		database,
		"SELECT uid FROM saver_uids WHERE uid BETWEEN 0 AND 4294967294",
		NULL);
	while (database_step(database, rows))
		array_add(
			&settings->saver.uids,
			&(uint32_t){ (uint32_t)sqlite3_column_int64(rows, 0) });
}

void settings_write(struct database *database, const struct settings *settings)
{
	const uint32_t *uids = settings->saver.uids.items;

	database_script(
		database,
		"BEGIN IMMEDIATE;"
		"DELETE FROM plans; DELETE FROM saver; DELETE FROM saver_uids");
	for (size_t i = 0; i < settings->plan_count; i++) {
		const struct plan *plan = &settings->plans[i];

		database_run(database, "INSERT INTO plans VALUES (?, ?, ?, ?)",
			     VALUES(TEXT(plan->interface), NUMBER(plan->cap),
				    NUMBER(plan->warning),
				    NUMBER(plan->start_day)));
	}
	database_run(database, "INSERT INTO saver VALUES (?)",
		     VALUES(NUMBER(settings->saver.is_on)));
	for (size_t i = 0; i < settings->saver.uids.count; i++)
		database_run(database, "INSERT INTO saver_uids VALUES (?)",
			     VALUES(NUMBER(uids[i])));
	database_script(database, "COMMIT");
}
