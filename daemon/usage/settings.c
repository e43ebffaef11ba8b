#include "daemon/usage/settings.h"

#include <errno.h>
#include <string.h>

#include "base/interface_name.h"
#include "daemon/config/config.h"
#include "daemon/usage/dating_tables.h"

/* clang-format off */
#define ADDED_TABLES GIVEN_TABLE DATING_TABLES \
	"CREATE TABLE meters (interface TEXT, total INTEGER, lifetime INTEGER);" \
	"CREATE TABLE meter_parts (interface TEXT, place INTEGER, time INTEGER, bytes INTEGER, " \
	"PRIMARY KEY (interface, place)) WITHOUT ROWID;"
#define SELECT_PLANS_FROM(table, is_replaced) \
	"SELECT interface, cap, warning, start_day, " is_replaced " FROM " table \
	" WHERE cap > 0 AND warning > 0 AND start_day BETWEEN 1 AND 31"
/* clang-format on */

/* Format 1 had no meters. They start from the history, as that of a new plan does. */
const struct database_format settings_format = {
	.name = "settings.db",
	.schemas = { SETTINGS_TABLES_1, SETTINGS_TABLES_1 ADDED_TABLES },
	.upgrade = ADDED_TABLES,
	.keeps_room = true,
};

struct settings settings_empty(void)
{
	return (struct settings){ .plans = ARRAY_OF(struct data_plan),
				  .given = ARRAY_OF(struct data_plan),
				  .saver.uids = ARRAY_OF(uint32_t) };
}

void settings_free(struct settings *settings)
{
	array_free(&settings->plans);
	array_free(&settings->given);
	array_free(&settings->saver.uids);
	settings->saver.is_on = false;
}

void saver_copy(struct saver *to, const struct saver *from)
{
	to->is_on = from->is_on;
	array_free(&to->uids);
	array_append(&to->uids, &from->uids);
}

struct settings settings_copy(const struct settings *settings)
{
	struct settings copy = settings_empty();

	array_append(&copy.plans, &settings->plans);
	array_append(&copy.given, &settings->given);
	saver_copy(&copy.saver, &settings->saver);
	return copy;
}

bool saver_equals(const struct saver *one, const struct saver *other)
{
	return one->is_on == other->is_on &&
	       array_equals(&one->uids, &other->uids);
}

static int error_in(const struct settings *settings)
{
	return settings->plans.failed || settings->given.failed ||
			       settings->saver.uids.failed
		       ? -ENOMEM
		       : 0;
}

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

/* A command that repeats an option's values has still replaced it. */
int settings_follow_command(struct settings *settings,
			    const struct data_plan *plan)
{
	struct data_plan *given =
		config_find(&settings->given, plan->interface);

	if (given && plan->cap)
		given->is_replaced = true;
	return settings_change_plan(&settings->plans, plan);
}

static bool is_same_plan(const struct data_plan *one,
			 const struct data_plan *other)
{
	return one && one->cap == other->cap &&
	       one->warning == other->warning &&
	       one->start_day == other->start_day;
}

void settings_follow_given(struct settings *settings, const struct array *given,
			   bool is_start)
{
	struct array now = ARRAY_OF(struct data_plan);

	array_append(&now, given);
	for_each_item(struct data_plan, old, &settings->given) {
		if (config_find(given, old->interface) || old->is_replaced)
			continue;
		old->cap = 0;
		settings_change_plan(&settings->plans, old);
	}
	for_each_item(struct data_plan, new, &now) {
		const struct data_plan *old =
			config_find(&settings->given, new->interface);

		if (is_same_plan(old, new) &&
		    (!is_start ||
		     config_find(&settings->plans, new->interface)))
			new->is_replaced = old->is_replaced;
		else
			settings_change_plan(&settings->plans, new);
	}
	array_swap(&now, &settings->given);
	array_free(&now);
}

static void read_plans(struct database *database, const char *query,
		       struct array *plans)
{
	sqlite3_stmt *rows = database_query(database, query, NULL);

	while (database_step(database, rows)) {
		struct data_plan plan = {
			.cap = (uint64_t)sqlite3_column_int64(rows, 1),
			.warning = (uint64_t)sqlite3_column_int64(rows, 2),
			.start_day = (uint32_t)sqlite3_column_int(rows, 3),
			.is_replaced = sqlite3_column_int(rows, 4) != 0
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
				    NUMBER(plan->start_day),
				    NUMBER(plan->is_replaced)));
}

bool settings_read(struct database *database, struct settings *settings)
{
	bool was_written =
		database_run(database, "SELECT count(*) FROM saver", NULL);
	sqlite3_stmt *rows;

	read_plans(database, SELECT_PLANS_FROM("plans", "0"), &settings->plans);
	read_plans(database, SELECT_PLANS_FROM("given_plans", "is_replaced"),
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
	database_fail(database, error_in(settings));
	if (was_written && !database->error)
		return true;
	settings_free(settings);
	return false;
}

static bool has_already(struct database *database,
			const struct settings *settings)
{
	struct settings found = settings_empty();
	bool is_same = settings_read(database, &found) &&
		       array_equals(&found.plans, &settings->plans) &&
		       array_equals(&found.given, &settings->given) &&
		       saver_equals(&found.saver, &settings->saver);

	settings_free(&found);
	return is_same;
}

void settings_write(struct database *database, const struct settings *settings)
{
	database_fail(database, error_in(settings));
	if (has_already(database, settings))
		return;
	database_begin(database);
	database_script(
		database,
		"DELETE FROM plans; DELETE FROM given_plans; DELETE FROM saver; DELETE FROM saver_uids");
	write_plans(database, "INSERT INTO plans SELECT ?, ?, ?, ? WHERE NOT ?",
		    &settings->plans);
	write_plans(database, "INSERT INTO given_plans VALUES (?, ?, ?, ?, ?)",
		    &settings->given);
	database_run(database, "INSERT INTO saver VALUES (?)",
		     VALUES(NUMBER(settings->saver.is_on)));
	for_each_item(const uint32_t, uid, &settings->saver.uids)
		database_run(database, "INSERT INTO saver_uids VALUES (?)",
			     VALUES(NUMBER(*uid)));
	database_commit(database);
}
