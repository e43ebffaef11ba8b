/*
 * The file settings.db, with the plans and the data saver. It is a file of its own, which
 * is seldom written, so that damage to the history removes no cap.
 */
#ifndef DAEMON_TRAFFIC_USAGE_SETTINGS_H
#define DAEMON_TRAFFIC_USAGE_SETTINGS_H

#include <net/if.h>

#include "base/array.h"
#include "daemon/traffic/usage/database.h"

#define MAX_PLANS 64

extern const struct database_format settings_format;

struct plan {
	char interface[IF_NAMESIZE];
	uint64_t cap, warning; /* in bytes */
	unsigned int start_day;
};

struct saver {
	bool is_on;
	struct array uids; /* of uint32_t */
};

struct settings {
	size_t plan_count;
	struct plan plans[MAX_PLANS];
	struct saver saver;
};

/* `settings` start empty. */
void settings_read(struct database *database, struct settings *settings);

/* Replaces all that the file has, in one step. */
void settings_write(struct database *database, const struct settings *settings);

/* A cap of 0 removes the interface's plan. The errors are -ENOENT and -E2BIG. */
int settings_change_plan(struct settings *settings, const struct plan *plan);

#endif
