/*
 * The work on the --usage folder. It runs in the worker's thread, which alone has the
 * files. They are open only during a task, so each one starts from what the disk holds.
 */
#ifndef DAEMON_USAGE_STORE_H
#define DAEMON_USAGE_STORE_H

#include "daemon/usage/history/history.h"
#include "daemon/usage/settings.h"

/* A plan's meter, on its way between the loop and the store. */
struct kept_meter {
	struct meter meter; /* first, so that config_find() finds it */
	bool is_checked; /* against the history */
	bool is_replaced; /* a file knew better */
	bool is_unstored; /* its plan is in force, and the file has never had it */
};

/* A save, or else the next page of a report. */
struct task {
	struct report *report;

	struct reading reading;
	struct array addresses; /* of the clients */
	struct array given; /* the plans of the configuration */
	struct array
		meters; /* those in force at the reading; afterwards, those that should be */
	bool changes_plan, keeps_saver;
	struct data_plan plan;
	struct saver
		saver; /* to keep, or as it was found if `has_found_saver` */

	/* The results. */
	int error; /* of what the task was for */
	/* What is wrong with the folder or the clock, and which file was lost. Both may be empty. */
	char problem[PROBLEM_SIZE], damage[2 * PROBLEM_SIZE];
	bool has_found_saver;
	bool knows_all_plans; /* their file could be read */
	struct array
		saved_clients; /* their entries, if the kernel is short of room for them */
};

struct store {
	char path[PATH_MAX]; /* as it was given */
	char folder[PATH_MAX]; /* empty until it has been there */
	dev_t device;
	ino_t inode;
	int lock;
	bool expects_history,
		expects_settings; /* a file that is missing was lost */
	bool history_is_checked, meters_are_checked;
	struct array readings;
	struct settings settings; /* as they were last known */
	bool has_settings, has_written_settings, saver_is_unsaved;
};

void store_init(struct store *store, const char *path);
void store_run(struct store *store, struct task *task);
void store_free(struct store *store);

/* The rest is for store_plans.c. */

/* The first problem of a task stands. */
void task_note_problem(struct task *task, const char *what, const char *why);

/* Brings the settings and the meters up to date, and stores them. Either file may have failed. */
void store_keep_plans(struct store *store, struct task *task,
		      struct database *file, struct database *history);

#endif
