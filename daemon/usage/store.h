/*
 * The work on the --usage folder. It runs in the worker's thread, which alone has the
 * files. They are open only during a task, so each one starts from what the disk holds.
 */
#ifndef DAEMON_USAGE_STORE_H
#define DAEMON_USAGE_STORE_H

#include "daemon/usage/history.h"
#include "daemon/usage/settings.h"

enum task_kind {
	TASK_SAVE,
	TASK_QUERY,
	TASK_SHOW_PLANS,
	TASK_CHANGE_PLAN
};

struct plan_use {
	struct data_plan plan;
	struct range cycle;
	bool is_known; /* the history could be read */
	uint64_t used; /* at the time of the reading */
};

struct task {
	enum task_kind kind;
	struct array given; /* the plans of the configuration */
	bool keeps_saver;
	struct reading reading;
	/* TASK_QUERY's range, which may depend on the time. */
	char range_word[32];
	struct history_query query;
	struct data_plan plan;
	/* To keep, or as it was found if `has_read_settings`. */
	struct saver saver;

	/* The results. */
	int error; /* of what the task was for */
	/* What is wrong with the folder or the clock, and which file was set aside. Both may be empty. */
	char problem[PROBLEM_SIZE], damage[2 * PROBLEM_SIZE];
	bool has_read_settings; /* for the first time */
	bool knows_plans,
		knows_all_plans; /* without their file, it knows those of --plan */
	struct array plans; /* of `struct plan_use` */
	struct array rows; /* of `struct history_row` */
};

struct store {
	char path[PATH_MAX]; /* as it was given */
	char folder[PATH_MAX]; /* empty until it is locked */
	int lock;
	struct settings settings;
	bool has_settings, settings_are_unsaved, history_is_checked;
};

void store_init(struct store *store, const char *path);
void store_run(struct store *store, struct task *task);
void store_free(struct store *store);

#endif
