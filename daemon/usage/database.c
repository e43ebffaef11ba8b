/* Statements, and what their failures mean. */
#include "daemon/usage/database.h"

#include <stdio.h>
#include <string.h>

void database_fail_with(struct database *database, int error, const char *why)
{
	if (database->error)
		return;
	database->error = error;
	snprintf(database->problem, sizeof(database->problem), "%.250s: %.150s",
		 database->path, why);
}

void database_fail(struct database *database, int error)
{
	if (error)
		database_fail_with(database, error, strerror(-error));
}

/* A statement that SQLite cannot follow says nothing about the file. */
bool database_takes(struct database *database, int code)
{
	const char *words = sqlite3_errmsg(database->handle);
	int cause = sqlite3_system_errno(database->handle);

	switch (code) {
	case SQLITE_OK:
	case SQLITE_ROW:
	case SQLITE_DONE:
		return true;
	case SQLITE_CORRUPT:
	case SQLITE_NOTADB:
		database_fail_with(database, DATABASE_DAMAGED, words);
		break;
	case SQLITE_BUSY:
		database_fail_with(database, -EBUSY, words);
		break;
	case SQLITE_FULL:
		database_fail(database, -ENOSPC);
		break;
	case SQLITE_NOMEM:
		database_fail(database, -ENOMEM);
		break;
	case SQLITE_READONLY:
		database_fail(database, -EROFS);
		break;
	case SQLITE_IOERR:
	case SQLITE_CANTOPEN:
		database_fail(database, cause && -cause != DATABASE_DAMAGED
						? -cause
						: -EIO);
		break;
	default:
		database_fail_with(database, -EINVAL, words);
	}
	return false;
}

sqlite3_stmt *database_query(struct database *database, const char *sql,
			     const struct value *values)
{
	sqlite3_stmt *rows = database->spare;

	if (database->error)
		return NULL;
	if (rows && !strcmp(sqlite3_sql(rows), sql))
		database->spare = NULL;
	else if (!database_takes(database,
				 sqlite3_prepare_v2(database->handle, sql, -1,
						    &rows, NULL)))
		return NULL;
	for (int i = 0; values && values[i].is_given; i++) {
		if (values[i].text)
			database_takes(database,
				       sqlite3_bind_text(rows, i + 1,
							 values[i].text, -1,
							 NULL));
		else
			database_takes(database,
				       sqlite3_bind_int64(rows, i + 1,
							  values[i].number));
	}
	return rows;
}

void database_end(struct database *database, sqlite3_stmt *rows)
{
	sqlite3_reset(rows);
	sqlite3_finalize(database->spare);
	database->spare = rows;
}

bool database_step(struct database *database, sqlite3_stmt *rows)
{
	int code = database->error ? SQLITE_DONE : sqlite3_step(rows);

	if (code == SQLITE_ROW)
		return true;
	database_takes(database, code);
	database_end(database, rows);
	return false;
}

int64_t database_run(struct database *database, const char *sql,
		     const struct value *values)
{
	sqlite3_stmt *rows = database_query(database, sql, values);
	int64_t number = 0;

	while (database_step(database, rows))
		number = sqlite3_column_int64(rows, 0);
	return number;
}

bool database_find(struct database *database, const char *sql,
		   const struct value *values, char *text, size_t size)
{
	sqlite3_stmt *rows = database_query(database, sql, values);

	if (!database_step(database, rows))
		return false;
	database_text(rows, 0, text, size);
	database_end(database, rows);
	return true;
}

void database_script(struct database *database, const char *sql)
{
	if (!database->error)
		database_takes(database, sqlite3_exec(database->handle, sql,
						      NULL, NULL, NULL));
}

void database_begin(struct database *database)
{
	database_fail(database, database->write_error);
	database_script(database, "BEGIN IMMEDIATE");
}

void database_commit(struct database *database)
{
	database_script(database, "COMMIT");
}

void database_recover(struct database *database)
{
	database->error = 0;
	if (!sqlite3_get_autocommit(database->handle))
		database_script(database, "ROLLBACK");
}

void database_text(sqlite3_stmt *row, int column, char *text, size_t size)
{
	const unsigned char *found = sqlite3_column_text(row, column);

	snprintf(text, size, "%s", found ? (const char *)found : "");
}
