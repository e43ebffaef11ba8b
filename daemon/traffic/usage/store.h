/*
 * The work on the --usage folder. It runs in the worker's thread, which alone has the
 * files. They are open only during a task, so each one starts from what the disk holds.
 */
#ifndef DAEMON_TRAFFIC_USAGE_STORE_H
#define DAEMON_TRAFFIC_USAGE_STORE_H

#include "daemon/traffic/usage/history.h"
#include "daemon/traffic/usage/settings.h"

enum task_kind {
	TASK_SAVE,
	TASK_QUERY,
	TASK_SHOW_PLANS,
	TASK_CHANGE_PLAN,
	TASK_KEEP_SAVER
};

struct plan_use {
	struct plan plan;
	struct range cycle;
	bool is_known; /* the history could be read */
	uint64_t used; /* at the time of the reading */
};

struct task {
	enum task_kind kind;
	const char *folder;
	struct reading reading;
	char range_word
		[32]; /* TASK_QUERY's range, which may depend on the time */
	struct history_query query;
	struct plan plan;
	struct saver
		saver; /* to keep, or as it was found if `has_read_settings` */

	/* The results. */
	int error; /* of what the task was for */
	char problem
		[PROBLEM_SIZE]; /* what is wrong with the folder or the clock, or empty */
	char damage
		[2 *
		 PROBLEM_SIZE]; /* says that a file was set aside, or is empty */
	bool has_read_settings; /* for the first time */
	bool knows_plans;
	struct array plans; /* of `struct plan_use` */
	struct array rows; /* of `struct history_row` */
};

void store_run(struct task *task);

#endif
