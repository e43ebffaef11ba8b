#include "daemon/traffic/usage/store.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "daemon/model/folder.h"

static char folder[PATH_MAX]; /* empty until it is locked */
static struct settings settings = { .saver.uids = ARRAY_OF(uint32_t) };
static bool has_settings, settings_are_unsaved, history_is_checked;

static void note_problem(struct task *task, const char *what, const char *why)
{
	if (!*task->problem)
		snprintf(task->problem, sizeof(task->problem), "%s: %.400s",
			 what, why);
}

static const char *lock_folder(int fd)
{
	int lock = openat(fd, "usage.lock", O_RDWR | O_CREAT | O_CLOEXEC, 0600);

	if (lock < 0)
		return strerror(errno);
	if (!flock(lock, LOCK_EX | LOCK_NB))
		return NULL;
	close(lock);
	return "another netutilsd is using it";
}

/* It is made again if it has gone. */
static int open_folder(struct task *task)
{
	char why[PROBLEM_SIZE];
	int fd;
	const char *fault = own_folder_open(task->folder, 0700, &fd);

	if (!fault && !*folder)
		fault = lock_folder(fd);
	if (!fault && !*folder && !realpath(task->folder, folder))
		snprintf(folder, sizeof(folder), "%s", task->folder);
	if (fd >= 0)
		close(fd);
	if (!fault)
		return 0;
	snprintf(why, sizeof(why), "%.300s: %s", task->folder, fault);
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

static int load_settings(struct task *task)
{
	struct database database;

	database_open(&database, folder, &settings_format);
	database_check(&database);
	settings_read(&database, &settings);
	if (database.error) {
		settings.plan_count = 0;
		settings.saver.is_on = false;
		array_free(&settings.saver.uids);
	}
	has_settings =
		close_file(task, &database, "the plans have to be set again") ||
		!database.error;
	task->has_read_settings = has_settings;
	if (has_settings)
		return 0;
	note_problem(task, "cannot read the plans", database.problem);
	return database.error;
}

static int write_settings(struct task *task, const struct settings *new)
{
	struct database database;

	for (int try = 0; try < 2; try++) {
		database_open(&database, folder, &settings_format);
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
static int change_plan(struct task *task)
{
	struct settings changed = settings;
	int error = settings_change_plan(&changed, &task->plan);

	if (!error)
		error = write_settings(task, &changed);
	if (!error)
		settings = changed;
	return error;
}

static void copy_saver(struct saver *to, const struct saver *from)
{
	to->is_on = from->is_on;
	array_free(&to->uids);
	for (size_t i = 0; i < from->uids.count; i++)
		array_add(&to->uids, array_at(&from->uids, i));
}

/* The data saver is in force already, so writing it is tried until it works. */
static int use_settings(struct task *task)
{
	int error = has_settings ? 0 : load_settings(task);

	if (error)
		return error;
	if (task->kind == TASK_KEEP_SAVER) {
		copy_saver(&settings.saver, &task->saver);
		settings_are_unsaved = true;
	} else if (task->has_read_settings) {
		copy_saver(&task->saver, &settings.saver);
	}
	if (settings_are_unsaved)
		settings_are_unsaved = write_settings(task, &settings) != 0;
	return task->kind == TASK_CHANGE_PLAN ? change_plan(task) : 0;
}

static void measure_plans(struct task *task, struct history *history)
{
	time_t now = (time_t)(history->database.error ? task->reading.clock
						      : history->dating.time);

	array_free(&task->plans);
	for (size_t i = 0; i < settings.plan_count; i++) {
		struct plan_use use = { .plan = settings.plans[i] };

		use.cycle = cycle_at(now, use.plan.start_day);
		use.used =
			history_bytes(history, use.plan.interface, &use.cycle);
		use.is_known = !history->database.error;
		array_add(&task->plans, &use);
	}
	task->knows_plans = has_settings && !task->plans.failed;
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

static int work_on(struct task *task, struct history *history)
{
	int error = 0;

	database_open(&history->database, folder, &history_format);
	if (!history_is_checked)
		database_check(&history->database);
	history_is_checked |= !history->database.error;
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
	measure_plans(task, history);
	return error ? error : history->database.error;
}

static int use_history(struct task *task)
{
	struct history history = { .max_bytes = HISTORY_MAX_BYTES };
	int error = 0;

	for (int try = 0; try < 2; try++) {
		error = work_on(task, &history);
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

void store_run(struct task *task)
{
	int of_settings = 0, of_history;

	tzset();
	task->error = open_folder(task);
	if (task->error)
		return;
	if (task->kind != TASK_QUERY)
		of_settings = use_settings(task);
	of_history = use_history(task);
	task->error = task->kind == TASK_SAVE || task->kind == TASK_QUERY
			      ? of_history
			      : of_settings;
}
