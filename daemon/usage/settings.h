/*
 * The file settings.db, with the plans and the data saver. It is a file of its own, which
 * is seldom written, so that damage to the history removes no cap.
 */
#ifndef DAEMON_USAGE_SETTINGS_H
#define DAEMON_USAGE_SETTINGS_H

#include "base/array.h"
#include "daemon/config/data_plan.h"
#include "daemon/usage/database.h"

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

/* `settings` start empty. */
void settings_read(struct database *database, struct settings *settings);

/* Replaces all that the file has, in one step. */
void settings_write(struct database *database, const struct settings *settings);

/* A cap of 0 removes the interface's plan. The error is -ENOENT or -ENOMEM. */
int settings_change_plan(struct array *plans, const struct data_plan *plan);

/*
 * A line of the configuration acts as `plan set` when it is new or edited, and as `plan
 * remove` when it goes. At a start it also stands in for a plan that is missing.
 * Returns whether anything has changed.
 */
bool settings_follow_given(struct settings *settings, const struct array *given,
			   bool is_start);

#endif
