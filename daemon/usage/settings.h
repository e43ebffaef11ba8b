/*
 * The file settings.db: the plans, what each has used, and the data saver. The history's
 * file has a copy of the plans and the data saver, so either file can be lost.
 */
#ifndef DAEMON_USAGE_SETTINGS_H
#define DAEMON_USAGE_SETTINGS_H

#include "daemon/usage/database.h"
#include "daemon/usage/meter.h"

/* clang-format off */
#define PLAN_COLUMNS "interface TEXT, cap INTEGER, warning INTEGER, start_day INTEGER"
#define SETTINGS_TABLES_1 \
	"CREATE TABLE plans (" PLAN_COLUMNS ");" \
	"CREATE TABLE saver (is_on INTEGER);" \
	"CREATE TABLE saver_uids (uid INTEGER PRIMARY KEY);"
#define GIVEN_TABLE "CREATE TABLE given_plans (" PLAN_COLUMNS ", is_replaced INTEGER);"
#define SETTINGS_TABLES SETTINGS_TABLES_1 GIVEN_TABLE
/* clang-format on */

extern const struct database_format settings_format;

struct saver {
	bool is_on;
	struct array uids; /* of uint32_t */
};

struct settings {
	struct array plans; /* of `struct data_plan` */
	struct array given; /* those that the configuration had last */
	struct saver saver;
};

struct settings settings_empty(void);
struct settings settings_copy(const struct settings *settings);

/* Leaves them empty. */
void settings_free(struct settings *settings);

void saver_copy(struct saver *to, const struct saver *from);
bool saver_equals(const struct saver *one, const struct saver *other);

/* `settings` start empty. They stay so, and it is false, if it fails or none were ever written. */
bool settings_read(struct database *database, struct settings *settings);

/* Replaces what the file has, in one step, if that differs. */
void settings_write(struct database *database, const struct settings *settings);

/* A cap of 0 removes the interface's plan. The error is -ENOENT or -ENOMEM. */
int settings_change_plan(struct array *plans, const struct data_plan *plan);

/* The same for `plan set` or `plan remove`. */
int settings_follow_command(struct settings *settings,
			    const struct data_plan *plan);

/*
 * A line of the configuration acts as `plan set` when it is new or edited, and as `plan
 * remove` when it goes. At a start it also stands in for a plan that is missing.
 */
void settings_follow_given(struct settings *settings, const struct array *given,
			   bool is_start);

/* Adds the `struct meter` of the file. Of their plans they have only the interface. */
void meters_read(struct database *database, struct array *meters);

/* Replaces those, where it is worth a write. Each item of `meters` starts with its meter. */
void meters_write(struct database *database, const struct array *stored,
		  const struct array *meters);

#endif
