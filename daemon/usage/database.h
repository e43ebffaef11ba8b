/*
 * One SQLite file of the --usage folder. After the first failure every call does
 * nothing, so a caller checks once, at the end.
 */
#ifndef DAEMON_USAGE_DATABASE_H
#define DAEMON_USAGE_DATABASE_H

#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <sqlite3.h>

#define PROBLEM_SIZE 512
#define DATABASE_DAMAGED (-EUCLEAN)
#define DAMAGED_SUFFIX ".damaged"

struct database_format {
	const char *name; /* of the file */
	int version;
	const char *schema;
};

struct database {
	sqlite3 *handle;
	char path[PATH_MAX];
	int error;
	char problem[PROBLEM_SIZE]; /* a sentence for that error */
};

/* A value for ?1, ?2 and so on. */
struct value {
	const char *text; /* or NULL for the number */
	int64_t number;
	bool is_given;
};

/* clang-format off */
#define TEXT(value) { .text = (value), .is_given = true }
#define NUMBER(value) { .number = (int64_t)(value), .is_given = true }
#define VALUES(...) (const struct value[]){ __VA_ARGS__, { 0 } }
/* clang-format on */

/* Makes the file if need be. One of a later version is an error, and stays as it is. */
void database_open(struct database *database, const char *folder,
		   const struct database_format *format);

/* Reads the whole file, and fails with DATABASE_DAMAGED if that finds a fault. */
void database_check(struct database *database);

/* What was not committed is undone. The error stays. */
void database_close(struct database *database);

/* Gives a damaged file, once it is closed, the name with DAMAGED_SUFFIX. */
bool database_set_aside(const struct database *database);

/* Call database_step() on the result until that is false. `values` may be NULL. */
sqlite3_stmt *database_query(struct database *database, const char *sql,
			     const struct value *values);
bool database_step(struct database *database, sqlite3_stmt *rows);

/* Runs one statement, and returns the number in its first column, or 0. */
int64_t database_run(struct database *database, const char *sql,
		     const struct value *values);

/* Runs several statements. */
void database_script(struct database *database, const char *sql);

/* Undoes a transaction that has failed, and forgets the error, so that reading can go on. */
void database_recover(struct database *database);

/* Copies a column, cut to the size. */
void database_text(sqlite3_stmt *row, int column, char *text, size_t size);

#endif
