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

#if SQLITE_VERSION_NUMBER < 3026000
#error "netutilsd's usage needs SQLite 3.26 or later; TRAFFIC=no builds without it"
#endif

#define PROBLEM_SIZE 512
#define DATABASE_DAMAGED (-EUCLEAN)
#define DAMAGED_SUFFIX ".damaged"
#define DATABASE_VERSION 2

struct database_format {
	const char *name; /* of the file */
	/* Of each version. A table's text never changes, since a file is checked against it. */
	const char *schemas[DATABASE_VERSION];
	const char *upgrade; /* from version 1 */
	bool keeps_room; /* it can still be rewritten when the disk is full */
};

struct database {
	const struct database_format *format;
	sqlite3 *handle;
	sqlite3_stmt *spare; /* the last statement, to be used again */
	char path[PATH_MAX];
	bool is_new; /* there was no such file */
	int write_error; /* unless it is 0, the file could not be upgraded, and this is a copy in memory */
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

/*
 * Makes or upgrades the file if need be. One of a later version is an error, and stays as
 * it is. One on a disk that takes no writes can still be read.
 */
void database_open(struct database *database, const char *folder,
		   const struct database_format *format);

/* Reads the whole file, and fails with DATABASE_DAMAGED if that finds a fault. */
void database_check(struct database *database);

/* What was not committed is undone. The error stays. */
void database_close(struct database *database);

/* Gives a damaged file, once it is closed, the name with DAMAGED_SUFFIX. Says so in `problem`. */
bool database_set_aside(struct database *database);

/* Fails with this error, unless it has failed already. 0 does nothing. */
void database_fail(struct database *database, int error);

/*
 * Call database_step() on the result until that is false, or else database_end().
 * `values` may be NULL.
 */
sqlite3_stmt *database_query(struct database *database, const char *sql,
			     const struct value *values);
bool database_step(struct database *database, sqlite3_stmt *rows);
void database_end(struct database *database, sqlite3_stmt *rows);

/* Runs one statement, and returns the number in its first column, or 0. */
int64_t database_run(struct database *database, const char *sql,
		     const struct value *values);

/* The same for a text, which is cut to the size. False if there is no row. */
bool database_find(struct database *database, const char *sql,
		   const struct value *values, char *text, size_t size);

/* Runs several statements. */
void database_script(struct database *database, const char *sql);

/* Every change stands between these two. */
void database_begin(struct database *database);
void database_commit(struct database *database);

/* Undoes a transaction that has failed, and forgets the error, so that reading can go on. */
void database_recover(struct database *database);

/* Copies a column, cut to the size. */
void database_text(sqlite3_stmt *row, int column, char *text, size_t size);

/* For database_file.c: both fail as database_fail() does. */
void database_fail_with(struct database *database, int error, const char *why);
bool database_takes(struct database *database, int code);

#endif
