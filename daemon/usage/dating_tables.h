/* A `struct dating` in either file. Its owner is a plan's interface, or empty for the history. */
#ifndef DAEMON_USAGE_DATING_TABLES_H
#define DAEMON_USAGE_DATING_TABLES_H

#include "daemon/usage/database.h"
#include "daemon/usage/dating.h"

/* clang-format off */
#define DATING_TABLES \
	"CREATE TABLE datings (owner TEXT, maps TEXT, uptime INTEGER, time INTEGER, " \
	"run INTEGER, lag INTEGER, waited INTEGER, was_set INTEGER, " \
	"doubted_from INTEGER, undone_from INTEGER, undone_by INTEGER);" \
	"CREATE TABLE jumps (owner TEXT, landed INTEGER, size INTEGER, run INTEGER, is_gap INTEGER);"
/* clang-format on */

/* It is a new one if the file has none. */
struct dating dating_read(struct database *database, const char *owner);

/* NULL removes it. */
void dating_write(struct database *database, const char *owner,
		  const struct dating *dating);

#endif
