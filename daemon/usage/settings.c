#include "daemon/usage/settings.h"

#include <errno.h>
#include <string.h>

#include "base/interface_name.h"
#include "daemon/config/config.h"

const struct database_format settings_format = {
	.name = "settings.db",
	.version = 1,
	.schema =
		"CREATE TABLE plans (interface TEXT, cap INTEGER, warning INTEGER, start_day INTEGER);"
		"CREATE TABLE saver (is_on INTEGER);"
		"CREATE TABLE saver_uids (uid INTEGER PRIMARY KEY)",
};

/* Without a --plan, the file lacks this table. */
#define GIVEN_TABLE "configured_plans"
#define SELECT_PLANS_FROM(table)                                \
	"SELECT interface, cap, warning, start_day FROM " table \
	" WHERE cap > 0 AND warning > 0 AND start_day BETWEEN 1 AND 31"

int settings_change_plan(struct array *plans, const struct data_plan *plan)
{
	struct data_plan *place = config_find(plans, plan->interface);

	if (!place)
		return plan->cap ? (array_add(plans, plan) ? 0 : -ENOMEM)
				 : -ENOENT;
	if (plan->cap)
		*place = *plan;
	else
		array_remove(plans, (size_t)(place -
					     (struct data_plan *)plans->items));
	return 0;
}

static bool has_plan(const struct array *plans, const struct data_plan *plan)
{
	const struct data_plan *found = config_find(plans, plan->interface);

	return found && !memcmp(found, plan, sizeof(*plan));
}

bool settings_follow_given(struct settings *settings, const struct array *given,
			   bool is_start)
{
	bool has_changed = !array_equals(&settings->given, given);

	for_each_item(struct data_plan, old, &settings->given) {
		if (config_find(given, old->interface) ||
		    !has_plan(&settings->plans, old))
			continue;
		old->cap = 0;
		settings_change_plan(&settings->plans, old);
	}
	for_each_item(const struct data_plan, new, given) {
		if (has_plan(&settings->given, new) &&
		    (!is_start ||
		     config_find(&settings->plans, new->interface)))
			continue;
		settings_change_plan(&settings->plans, new);
		has_changed = true;
	}
	array_free(&settings->given);
	array_append(&settings->given, given);
	return has_changed;
}

static void read_plans(struct database *database, const char *query,
		       struct array *plans)
{
	sqlite3_stmt *rows = database_query(database, query, NULL);

	while (database_step(database, rows)) {
		struct data_plan plan = {
			.cap = (uint64_t)sqlite3_column_int64(rows, 1),
			.warning = (uint64_t)sqlite3_column_int64(rows, 2),
			.start_day = (uint32_t)sqlite3_column_int(rows, 3)
		};

		database_text(rows, 0, plan.interface, sizeof(plan.interface));
		if (is_interface_name(plan.interface) &&
		    plans->count < (size_t)2 * MAX_PLANS)
			settings_change_plan(plans, &plan);
	}
}

static void write_plans(struct database *database, const char *statement,
			const struct array *plans)
{
	for_each_item(const struct data_plan, plan, plans)
		database_run(database, statement,
			     VALUES(TEXT(plan->interface), NUMBER(plan->cap),
				    NUMBER(plan->warning),
				    NUMBER(plan->start_day)));
}

void settings_read(struct database *database, struct settings *settings)
{
	sqlite3_stmt *rows;

	read_plans(database, SELECT_PLANS_FROM("plans"), &settings->plans);
	if (database_run(
		    database,
		    "SELECT count(*) FROM sqlite_master WHERE name = '" GIVEN_TABLE
		    "'",
		    NULL))
		read_plans(database, SELECT_PLANS_FROM(GIVEN_TABLE),
			   &settings->given);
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
	write_plans(database, "INSERT INTO plans VALUES (?, ?, ?, ?)",
		    &settings->plans);
	database_script(database, "DROP TABLE IF EXISTS " GIVEN_TABLE);
	if (settings->given.count)
		database_script(database, "CREATE TABLE " GIVEN_TABLE
					  " AS SELECT * FROM plans LIMIT 0");
	write_plans(database, "INSERT INTO " GIVEN_TABLE " VALUES (?, ?, ?, ?)",
		    &settings->given);
	database_run(database, "INSERT INTO saver VALUES (?)",
		     VALUES(NUMBER(settings->saver.is_on)));
	for (size_t i = 0; i < settings->saver.uids.count; i++)
		database_run(database, "INSERT INTO saver_uids VALUES (?)",
			     VALUES(NUMBER(uids[i])));
	database_script(database, "COMMIT");
}
