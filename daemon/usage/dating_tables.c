#include "daemon/usage/dating_tables.h"

struct dating dating_read(struct database *database, const char *owner)
{
	const struct value *key = VALUES(TEXT(owner));
	struct dating dating = { 0 };
	sqlite3_stmt *rows = database_query(
		database,
		"SELECT maps, uptime, time, run, lag, waited, was_set, doubted_from, undone_from, undone_by FROM datings WHERE owner = ?",
		key);

	while (database_step(database, rows)) {
		dating = (struct dating){
			.uptime = sqlite3_column_int64(rows, 1),
			.time = sqlite3_column_int64(rows, 2),
			.run = sqlite3_column_int64(rows, 3),
			.lag = sqlite3_column_int64(rows, 4),
			.waited = sqlite3_column_int64(rows, 5),
			.was_set = sqlite3_column_int(rows, 6),
			.doubted_from = sqlite3_column_int64(rows, 7),
			.undone = { sqlite3_column_int64(rows, 8),
				    sqlite3_column_int64(rows, 9) }
		};
		database_text(rows, 0, dating.maps_id, sizeof(dating.maps_id));
	}
	rows = database_query(
		database,
		"SELECT landed, size, run, is_gap FROM jumps WHERE owner = ? AND size > 0 ORDER BY rowid",
		key);
	while (database_step(database, rows))
		if (dating.jump_count < MAX_JUMPS)
			dating.jumps[dating.jump_count++] =
				(struct jump){ sqlite3_column_int64(rows, 0),
					       sqlite3_column_int64(rows, 1),
					       sqlite3_column_int64(rows, 2),
					       sqlite3_column_int(rows, 3) };
	return dating;
}

void dating_write(struct database *database, const char *owner,
		  const struct dating *dating)
{
	database_run(database, "DELETE FROM datings WHERE owner = ?",
		     VALUES(TEXT(owner)));
	database_run(database, "DELETE FROM jumps WHERE owner = ?",
		     VALUES(TEXT(owner)));
	if (!dating)
		return;
	database_run(
		database,
		"INSERT INTO datings VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
		VALUES(TEXT(owner), TEXT(dating->maps_id),
		       NUMBER(dating->uptime), NUMBER(dating->time),
		       NUMBER(dating->run), NUMBER(dating->lag),
		       NUMBER(dating->waited), NUMBER(dating->was_set),
		       NUMBER(dating->doubted_from),
		       NUMBER(dating->undone.from), NUMBER(dating->undone.by)));
	for (const struct jump *each = dating->jumps;
	     each < dating->jumps + dating->jump_count; each++)
		database_run(database,
			     "INSERT INTO jumps VALUES (?, ?, ?, ?, ?)",
			     VALUES(TEXT(owner), NUMBER(each->landed),
				    NUMBER(each->size), NUMBER(each->run),
				    NUMBER(each->is_gap)));
}
