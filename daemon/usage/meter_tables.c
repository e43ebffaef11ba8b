/* The meters in settings.db. */
#include "daemon/config/config.h"
#include "daemon/usage/dating_tables.h"
#include "daemon/usage/settings.h"

static void read_parts(struct database *database, struct meter *meter)
{
	const struct value *key =
		VALUES(TEXT(meter->plan.interface), NUMBER(MAX_PARTS));
	sqlite3_stmt *rows = database_query(
		database,
		"SELECT time, bytes FROM meter_parts WHERE interface = ? AND bytes > 0 ORDER BY place LIMIT ?",
		key);

	while (database_step(database, rows))
		meter->parts[meter->part_count++] = (struct meter_part){
			sqlite3_column_int64(rows, 0),
			(uint64_t)sqlite3_column_int64(rows, 1)
		};
}

void meters_read(struct database *database, struct array *meters)
{
	sqlite3_stmt *rows = database_query(
		database, "SELECT interface, total, lifetime FROM meters",
		NULL);

	while (database_step(database, rows)) {
		struct meter meter = {
			.total = (uint64_t)sqlite3_column_int64(rows, 1),
			.lifetime = (uint64_t)sqlite3_column_int64(rows, 2)
		};

		database_text(rows, 0, meter.plan.interface,
			      sizeof(meter.plan.interface));
		meter.dating = dating_read(database, meter.plan.interface);
		read_parts(database, &meter);
		array_add(meters, &meter);
	}
	database_fail(database, meters->failed ? -ENOMEM : 0);
	if (database->error)
		array_free(meters);
}

static void remove_meter(struct database *database, const char *interface)
{
	database_run(database, "DELETE FROM meters WHERE interface = ?",
		     VALUES(TEXT(interface)));
	database_run(database, "DELETE FROM meter_parts WHERE interface = ?",
		     VALUES(TEXT(interface)));
	dating_write(database, interface, NULL);
}

static void write_meter(struct database *database, const struct meter *meter)
{
	const char *interface = meter->plan.interface;

	remove_meter(database, interface);
	database_run(database, "INSERT INTO meters VALUES (?, ?, ?)",
		     VALUES(TEXT(interface), NUMBER(meter->total),
			    NUMBER(meter->lifetime)));
	for (size_t i = 0; i < meter->part_count; i++)
		database_run(database,
			     "INSERT INTO meter_parts VALUES (?, ?, ?, ?)",
			     VALUES(TEXT(interface), NUMBER(i),
				    NUMBER(meter->parts[i].time),
				    NUMBER(meter->parts[i].bytes)));
	dating_write(database, interface, &meter->dating);
}

static bool has_news(const struct array *stored, const struct meter *meter)
{
	const struct meter *old = config_find(stored, meter->plan.interface);

	return !old || old->lifetime != meter->lifetime ||
	       dating_has_news(&old->dating, &meter->dating);
}

void meters_write(struct database *database, const struct array *stored,
		  const struct array *meters)
{
	bool is_due = stored->count != meters->count;

	for_each_item(const struct meter, meter, meters)
		is_due |= has_news(stored, meter);
	if (!is_due)
		return;
	database_begin(database);
	for_each_item(const struct meter, old, stored)
		if (!config_find(meters, old->plan.interface))
			remove_meter(database, old->plan.interface);
	for_each_item(const struct meter, meter, meters)
		if (has_news(stored, meter))
			write_meter(database, meter);
	database_commit(database);
}
