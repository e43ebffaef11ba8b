#include "daemon/usage/store.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "daemon/server/folder.h"

void store_init(struct store *store, const char *path)
{
	*store = (struct store){ .lock = -1,
				 .settings = {
					 .plans = ARRAY_OF(struct data_plan),
					 .given = ARRAY_OF(struct data_plan),
					 .saver.uids = ARRAY_OF(uint32_t) } };
	snprintf(store->path, sizeof(store->path), "%s", path);
}

static void forget_settings(struct settings *settings)
{
	array_free(&settings->plans);
	array_free(&settings->given);
	array_free(&settings->saver.uids);
	settings->saver.is_on = false;
}

void store_free(struct store *store)
{
	forget_settings(&store->settings);
	if (store->lock >= 0)
		close(store->lock);
}

static void note_problem(struct task *task, const char *what, const char *why)
{
	if (!*task->problem)
		snprintf(task->problem, sizeof(task->problem), "%s: %.400s",
			 what, why);
}

/* It is made again if it has gone. */
static int open_folder(struct store *store, struct task *task)
{
	char why[PROBLEM_SIZE];
	int fd;
	const char *fault = own_folder_open(store->path, 0700, &fd);

	if (!fault && !*store->folder)
		fault = own_folder_lock(fd, "usage.lock", &store->lock);
	if (!fault && !*store->folder && !realpath(store->path, store->folder))
		snprintf(store->folder, sizeof(store->folder), "%s",
			 store->path);
	if (fd >= 0)
		close(fd);
	if (!fault)
		return 0;
	snprintf(why, sizeof(why), "%.300s: %s", store->path, fault);
	note_problem(task, "cannot keep usage", why);
	return -EIO;
}

/* Closes it. True if it was damaged, and has made way for a new file. */
static bool close_file(struct task *task, struct database *database,
		       const char *loss)
{
	size_t length = strlen(task->damage);

	database_close(database);
	if (database->error != DATABASE_DAMAGED ||
	    !database_set_aside(database))
		return false;
	snprintf(task->damage + length, sizeof(task->damage) - length,
		 "%s%.400s; it now ends in " DAMAGED_SUFFIX ", and %s",
		 length ? "; " : "", database->problem, loss);
	return true;
}

static int load_settings(struct store *store, struct task *task)
{
	struct database database;

	database_open(&database, store->folder, &settings_format);
	database_check(&database);
	settings_read(&database, &store->settings);
	if (database.error)
		forget_settings(&store->settings);
	store->has_settings =
		close_file(task, &database, "the plans have to be set again") ||
		!database.error;
	task->has_read_settings = store->has_settings;
	if (store->has_settings)
		return 0;
	note_problem(task, "cannot read the plans", database.problem);
	return database.error;
}

static int write_settings(struct store *store, struct task *task,
			  const struct settings *new)
{
	struct database database;

	for (int try = 0; try < 2; try++) {
		database_open(&database, store->folder, &settings_format);
		settings_write(&database, new);
		if (!close_file(task, &database, "the plans were written anew"))
			break;
	}
	if (database.error)
		note_problem(task, "cannot save the plans and the data saver",
			     database.problem);
	return database.error;
}

/* A plan counts only once it is stored. */
static int change_plan(struct store *store, struct task *task)
{
	struct settings changed = store->settings;
	int error;

	changed.plans = (struct array)ARRAY_OF(struct data_plan);
	array_append(&changed.plans, &store->settings.plans);
	error = changed.plans.failed
			? -ENOMEM
			: settings_change_plan(&changed.plans, &task->plan);
	if (!error &&
	    changed.plans.count > MAX(store->settings.plans.count, MAX_PLANS))
		error = -E2BIG;
	if (!error)
		error = write_settings(store, task, &changed);
	if (!error)
		array_swap(&store->settings.plans, &changed.plans);
	array_free(&changed.plans);
	return error;
}

static void copy_saver(struct saver *to, const struct saver *from)
{
	to->is_on = from->is_on;
	array_free(&to->uids);
	array_append(&to->uids, &from->uids);
}

/* The data saver and a --plan are in force without the file, so writing them is tried until it works. */
static int use_settings(struct store *store, struct task *task)
{
	int error = store->has_settings ? 0 : load_settings(store, task);

	if (error)
		return error;
	if (task->keeps_saver)
		copy_saver(&store->settings.saver, &task->saver);
	else if (task->has_read_settings)
		copy_saver(&task->saver, &store->settings.saver);
	store->settings_are_unsaved |=
		settings_follow_given(&store->settings, &task->given,
				      task->has_read_settings) ||
		task->keeps_saver;
	if (store->settings_are_unsaved)
		store->settings_are_unsaved =
			write_settings(store, task, &store->settings) != 0;
	return task->kind == TASK_CHANGE_PLAN ? change_plan(store, task) : 0;
}

static void measure_plans(struct store *store, struct task *task,
			  struct history *history)
{
	time_t now = (time_t)(history->database.error ? task->reading.clock
						      : history->dating.time);

	array_free(&task->plans);
	for_each_item(const struct data_plan, plan,
		      store->has_settings ? &store->settings.plans
					  : &task->given) {
		struct plan_use use = { .plan = *plan };

		use.cycle = cycle_at(now, use.plan.start_day);
		use.used =
			history_bytes(history, use.plan.interface, &use.cycle);
		use.is_known = !history->database.error;
		array_add(&task->plans, &use);
	}
	task->knows_plans = !task->plans.failed;
	task->knows_all_plans = store->has_settings;
}

static void note_clock(struct task *task, const struct history *history)
{
	struct period clock = period_at((time_t)task->reading.clock, SPAN_HOUR);
	struct period kept = period_at((time_t)history->dating.time, SPAN_HOUR);
	char why[PROBLEM_SIZE];

	if (history->clock_state != CLOCK_IS_BEHIND)
		return;
	snprintf(why, sizeof(why), "it reads %s, and usage is still dated %s",
		 clock.name, kept.name);
	note_problem(task, "the clock is behind the history", why);
}

/* What could not be saved stays in the kernel's counters, and still counts. */
static int save(struct task *task, struct history *history)
{
	struct database *database = &history->database;
	int error;

	history_save(history);
	error = database->error;
	if (error && error != DATABASE_DAMAGED) {
		note_problem(
			task,
			"cannot save usage, so a reboot would lose what is new",
			database->problem);
		database_recover(database);
	}
	return error;
}

static int work_on(struct store *store, struct task *task,
		   struct history *history)
{
	int error = 0;

	database_open(&history->database, store->folder, &history_format);
	if (!store->history_is_checked)
		database_check(&history->database);
	store->history_is_checked |= !history->database.error;
	history_compare(history, &task->reading);
	if (task->kind == TASK_QUERY) {
		array_free(&task->rows);
		range_parse(task->range_word, (time_t)history->dating.time,
			    &task->query.range);
		history_read(history, &task->query, &task->rows);
		return task->rows.failed ? -ENOMEM : history->database.error;
	}
	if (task->kind == TASK_SAVE && !history->database.error)
		error = save(task, history);
	measure_plans(store, task, history);
	return error ? error : history->database.error;
}

static int use_history(struct store *store, struct task *task)
{
	struct history history = { .max_bytes = HISTORY_MAX_BYTES };
	int error = 0;

	for (int try = 0; try < 2; try++) {
		error = work_on(store, task, &history);
		if (!close_file(
			    task, &history.database,
			    "usage and plans count anew from the kernel's counters"))
			break;
	}
	if (history.database.error)
		note_problem(task, "cannot use the history",
			     history.database.problem);
	else
		note_clock(task, &history);
	return error;
}

void store_run(struct store *store, struct task *task)
{
	int of_settings = 0, of_history;

	tzset();
	task->error = open_folder(store, task);
	if (task->error && task->kind == TASK_SAVE) {
		if (store->has_settings)
			store->settings_are_unsaved |= settings_follow_given(
				&store->settings, &task->given, false);
		measure_plans(
			store, task,
			&(struct history){ .database.error = task->error });
	}
	if (task->error)
		return;
	if (task->kind != TASK_QUERY)
		of_settings = use_settings(store, task);
	of_history = use_history(store, task);
	task->error = task->kind == TASK_SAVE || task->kind == TASK_QUERY
			      ? of_history
			      : of_settings;
}
