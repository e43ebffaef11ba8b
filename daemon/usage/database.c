#include "daemon/usage/database.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* "nusg", in the header of each file. */
#define APPLICATION_ID 0x6e757367
/* For someone who reads the file with the sqlite3 program. */
#define BUSY_WAIT_MS 500

static void fail(struct database *database, int error, const char *why)
{
	if (database->error)
		return;
	database->error = error;
	snprintf(database->problem, sizeof(database->problem), "%.300s: %.200s",
		 database->path, why);
}

/* The statements are fixed, so one that SQLite cannot follow has met a wrong schema. */
static int error_of(const struct database *database, int code)
{
	int cause = sqlite3_system_errno(database->handle);

	switch (code) {
	case SQLITE_CORRUPT:
	case SQLITE_NOTADB:
	case SQLITE_ERROR:
	case SQLITE_CONSTRAINT:
		return DATABASE_DAMAGED;
	case SQLITE_FULL:
		return -ENOSPC;
	case SQLITE_BUSY:
		return -EBUSY;
	case SQLITE_NOMEM:
		return -ENOMEM;
	case SQLITE_READONLY:
		return -EROFS;
	default:
		return cause ? -cause : -EIO;
	}
}

static bool check(struct database *database, int code)
{
	int error;

	if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
		return true;
	error = error_of(database, code);
	if (error == DATABASE_DAMAGED || error == -EBUSY)
		fail(database, error, sqlite3_errmsg(database->handle));
	else
		fail(database, error, strerror(-error));
	return false;
}

sqlite3_stmt *database_query(struct database *database, const char *sql,
			     const struct value *values)
{
	sqlite3_stmt *rows = NULL;

	if (database->error ||
	    !check(database,
		   sqlite3_prepare_v2(database->handle, sql, -1, &rows, NULL)))
		return NULL;
	for (int i = 0; values && values[i].is_given; i++) {
		if (values[i].text)
			check(database,
			      sqlite3_bind_text(rows, i + 1, values[i].text, -1,
						NULL));
		else
			check(database, sqlite3_bind_int64(rows, i + 1,
							   values[i].number));
	}
	return rows;
}

bool database_step(struct database *database, sqlite3_stmt *rows)
{
	int code = database->error ? SQLITE_DONE : sqlite3_step(rows);

	if (code == SQLITE_ROW)
		return true;
	check(database, code);
	sqlite3_finalize(rows);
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

void database_script(struct database *database, const char *sql)
{
	if (!database->error)
		check(database,
		      sqlite3_exec(database->handle, sql, NULL, NULL, NULL));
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

static void create(struct database *database,
		   const struct database_format *format)
{
	char header[128];

	snprintf(header, sizeof(header),
		 "PRAGMA application_id = %d; PRAGMA user_version = %d",
		 APPLICATION_ID, format->version);
	database_script(database, "BEGIN IMMEDIATE");
	database_script(database, header);
	database_script(database, format->schema);
	database_script(database, "COMMIT");
}

static void check_format(struct database *database,
			 const struct database_format *format)
{
	int64_t id = database_run(database, "PRAGMA application_id", NULL);
	int64_t version = database_run(database, "PRAGMA user_version", NULL);
	char why[128];

	snprintf(why, sizeof(why),
		 "it has format %lld, and this daemon reads format %d",
		 (long long)version, format->version);
	if (!id && !version &&
	    !database_run(database, "SELECT count(*) FROM sqlite_master", NULL))
		create(database, format);
	else if (id != APPLICATION_ID)
		fail(database, DATABASE_DAMAGED, "the file is not netutilsd's");
	else if (version != format->version)
		fail(database, -EPROTONOSUPPORT, why);
}

/* SQLite would let everyone read a new file. Its journal gets the same mode. */
void database_open(struct database *database, const char *folder,
		   const struct database_format *format)
{
	int fd;

	*database = (struct database){ 0 };
	snprintf(database->path, sizeof(database->path), "%s/%s", folder,
		 format->name);
	fd = open(database->path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	if (fd < 0) {
		fail(database, -errno, strerror(errno));
		return;
	}
	close(fd);
	if (!check(database, sqlite3_open_v2(database->path, &database->handle,
					     SQLITE_OPEN_READWRITE, NULL)))
		return;
	sqlite3_busy_timeout(database->handle, BUSY_WAIT_MS);
	sqlite3_db_config(database->handle, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
	database_script(
		database,
		"PRAGMA temp_store = MEMORY; PRAGMA synchronous = FULL;"
		"PRAGMA journal_mode = TRUNCATE; PRAGMA secure_delete = FAST");
	check_format(database, format);
}

void database_check(struct database *database)
{
	if (database_run(
		    database,
		    "SELECT count(*) FROM pragma_quick_check WHERE quick_check != 'ok'",
		    NULL))
		fail(database, DATABASE_DAMAGED,
		     "its pages do not fit together");
}

void database_close(struct database *database)
{
	sqlite3_close(database->handle);
	database->handle = NULL;
}

bool database_set_aside(const struct database *database)
{
	char path[sizeof(database->path) + 16];

	snprintf(path, sizeof(path), "%s-journal", database->path);
	unlink(path);
	snprintf(path, sizeof(path), "%s" DAMAGED_SUFFIX, database->path);
	return !rename(database->path, path);
}
