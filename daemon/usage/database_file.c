/* A database as a file: its making, its format, its damage and its room on the disk. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/usage/database.h"

/* "nusg", in the header of each file. */
#define APPLICATION_ID 0x6e757367
/* For someone who reads the file with the sqlite3 program. */
#define BUSY_WAIT_MS 500
#define SPARE_BYTES 32768
#define PATH_SIZE (PATH_MAX + 16)

static const char *beside(const struct database *database, const char *suffix,
			  char path[PATH_SIZE])
{
	snprintf(path, PATH_SIZE, "%s%s", database->path, suffix);
	return path;
}

static void set_up(struct database *database, const char *script)
{
	char header[128];

	snprintf(header, sizeof(header),
		 "PRAGMA application_id = %d; PRAGMA user_version = %d",
		 APPLICATION_ID, DATABASE_VERSION);
	database_begin(database);
	database_script(database, header);
	database_script(database, script);
	database_commit(database);
}

static void move_to_memory(struct database *database)
{
	sqlite3 *file = database->handle;
	sqlite3_backup *copy = NULL;

	database_end(database, NULL);
	if (database_takes(database,
			   sqlite3_open(":memory:", &database->handle)))
		copy = sqlite3_backup_init(database->handle, "main", file,
					   "main");
	if (copy)
		database_takes(database, sqlite3_backup_step(copy, -1));
	else
		database_fail(database, -ENOMEM);
	sqlite3_backup_finish(copy);
	sqlite3_close(file);
}

static void upgrade(struct database *database)
{
	int error;

	set_up(database, database->format->upgrade);
	error = database->error;
	if (!error || error == DATABASE_DAMAGED)
		return;
	database_recover(database);
	move_to_memory(database);
	set_up(database, database->format->upgrade);
	database->write_error = error;
}

/* Others may add tables, views and indexes of their own. */
static bool has_tables(struct database *database, const char *schema)
{
	int64_t wanted = 0;

	for (const char *at = schema; (at = strstr(at, "CREATE TABLE")); at++)
		wanted++;
	return database_run(
		       database,
		       "SELECT count(*) FROM sqlite_master WHERE instr(?, sql || ';')",
		       VALUES(TEXT(schema))) == wanted;
}

static void check_format(struct database *database)
{
	int64_t id = database_run(database, "PRAGMA application_id", NULL);
	int64_t version = database_run(database, "PRAGMA user_version", NULL);
	char why[128];

	snprintf(why, sizeof(why),
		 "it has format %lld, and this daemon reads formats 1 to %d",
		 (long long)version, DATABASE_VERSION);
	if (!database_run(database, "PRAGMA page_count", NULL))
		database_fail_with(database, DATABASE_DAMAGED,
				   "the file is empty");
	else if (id != APPLICATION_ID || version < 1)
		database_fail_with(database, DATABASE_DAMAGED,
				   "the file is not netutilsd's");
	else if (version > DATABASE_VERSION)
		database_fail_with(database, -EPROTONOSUPPORT, why);
	else if (!has_tables(database, database->format->schemas[version - 1]))
		database_fail_with(database, DATABASE_DAMAGED,
				   "its tables are not whole");
	else if (version < DATABASE_VERSION)
		upgrade(database);
}

/* SQLite would let everyone read a new file. Its journal gets the same mode. */
static void make_if_missing(struct database *database)
{
	int fd = open(database->path, O_RDONLY | O_CREAT | O_EXCL | O_CLOEXEC,
		      0600);

	database->is_new = fd >= 0;
	if (fd >= 0)
		close(fd);
	else if (errno != EEXIST)
		database_fail(database, -errno);
}

/* A journal that stays keeps its blocks. */
static void connect_to_file(struct database *database)
{
	if (database->error ||
	    !database_takes(database,
			    sqlite3_open_v2(database->path, &database->handle,
					    SQLITE_OPEN_READWRITE, NULL)))
		return;
	sqlite3_busy_timeout(database->handle, BUSY_WAIT_MS);
	sqlite3_db_config(database->handle, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
	database_script(
		database,
		"PRAGMA temp_store = MEMORY; PRAGMA synchronous = FULL; PRAGMA secure_delete = FAST");
	database_script(database, database->format->keeps_room
					  ? "PRAGMA journal_mode = PERSIST"
					  : "PRAGMA journal_mode = TRUNCATE");
}

/* A file that could not be set up goes again, so an empty one always means damage. */
void database_open(struct database *database, const char *folder,
		   const struct database_format *format)
{
	*database = (struct database){ .format = format };
	snprintf(database->path, sizeof(database->path), "%s/%s", folder,
		 format->name);
	make_if_missing(database);
	connect_to_file(database);
	if (!database->is_new) {
		check_format(database);
		return;
	}
	set_up(database, format->schemas[DATABASE_VERSION - 1]);
	if (database->error) {
		database_close(database);
		unlink(database->path);
		database->is_new = false;
	}
}

void database_check(struct database *database)
{
	char verdict[8] = "ok";

	database_find(database, "PRAGMA quick_check(1)", NULL, verdict,
		      sizeof(verdict));
	if (strcmp(verdict, "ok") != 0)
		database_fail_with(database, DATABASE_DAMAGED,
				   "its pages do not fit together");
}

/* The blocks lie past the file's end, where SQLite does not see them. */
static void keep_room(const char *path, off_t size)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);

	if (fd < 0)
		return;
	fallocate(fd, FALLOC_FL_KEEP_SIZE, 0, size + SPARE_BYTES);
	close(fd);
}

void database_close(struct database *database)
{
	bool has_changed =
		database->handle &&
		(database->is_new || sqlite3_total_changes(database->handle));
	char path[PATH_SIZE];
	struct stat status;

	database_end(database, NULL);
	sqlite3_close(database->handle);
	database->handle = NULL;
	if (!has_changed || !database->format->keeps_room ||
	    stat(database->path, &status))
		return;
	keep_room(database->path, status.st_size);
	keep_room(beside(database, "-journal", path), status.st_size);
}

/* An empty file must not replace an earlier one that has something to save. */
bool database_set_aside(struct database *database)
{
	size_t length = strlen(database->problem);
	char path[PATH_SIZE];
	struct stat status;

	unlink(beside(database, "-journal", path));
	if (!stat(database->path, &status) && !status.st_size)
		return !unlink(database->path);
	if (rename(database->path, beside(database, DAMAGED_SUFFIX, path)))
		return false;
	snprintf(database->problem + length, sizeof(database->problem) - length,
		 "; it now ends in " DAMAGED_SUFFIX);
	return true;
}
