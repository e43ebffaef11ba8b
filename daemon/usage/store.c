#include "daemon/usage/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/server/folder.h"

void store_init(struct store *store, const char *path)
{
	*store = (struct store){ .lock = -1,
				 .readings = ARRAY_OF(struct reading),
				 .settings = settings_empty() };
	snprintf(store->path, sizeof(store->path), "%s", path);
}

void store_free(struct store *store)
{
	settings_free(&store->settings);
	readings_free(&store->readings);
	if (store->lock >= 0)
		close(store->lock);
}

void task_note_problem(struct task *task, const char *what, const char *why)
{
	if (!*task->problem)
		snprintf(task->problem, sizeof(task->problem), "%s: %.400s",
			 what, why);
}

static void note_loss(struct task *task, const char *what, const char *result)
{
	size_t length = strlen(task->damage);

	snprintf(task->damage + length, sizeof(task->damage) - length,
		 "%s%.400s, and %s", length ? "; " : "", what, result);
}

/* A mount, or its end, puts other files in the same place. Nothing is known of those. */
static void meet_folder(struct store *store, int fd, const struct stat *status)
{
	bool has_files = !faccessat(fd, history_format.name, F_OK, 0) ||
			 !faccessat(fd, settings_format.name, F_OK, 0);

	if (store->lock >= 0)
		close(store->lock);
	store->lock = -1;
	store->device = status->st_dev;
	store->inode = status->st_ino;
	store->expects_history |= has_files;
	store->expects_settings |= has_files;
	store->history_is_checked = store->meters_are_checked = false;
	store->has_settings = store->has_written_settings = false;
	if (!realpath(store->path, store->folder))
		snprintf(store->folder, sizeof(store->folder), "%s",
			 store->path);
}

/* A disk that takes no new file for the lock can still be read. */
static const char *claim_folder(struct store *store, int fd)
{
	const char *fault = NULL;
	struct stat status;

	if (fstat(fd, &status))
		return strerror(errno);
	if (status.st_dev != store->device || status.st_ino != store->inode)
		meet_folder(store, fd, &status);
	if (store->lock < 0)
		fault = own_folder_lock(fd, "usage.lock", &store->lock);
	return fault && errno != EROFS && errno != ENOSPC ? fault : NULL;
}

/* It is made again if it has gone. */
static int open_folder(struct store *store, struct task *task)
{
	char why[PROBLEM_SIZE];
	int fd;
	const char *fault = own_folder_open(store->path, 0700, &fd);

	if (!fault)
		fault = claim_folder(store, fd);
	if (fd >= 0)
		close(fd);
	if (!fault)
		return 0;
	snprintf(why, sizeof(why), "%.300s: %s", store->path, fault);
	task_note_problem(task, "cannot keep usage", why);
	return -EIO;
}

/* Puts a new file in the place of a damaged one. Returns whether the file is new for a loss. */
static bool replace_if_lost(struct store *store, struct task *task,
			    struct database *database, bool *is_expected,
			    const char *result)
{
	char missing[PROBLEM_SIZE];
	bool is_lost = database->is_new && *is_expected;

	snprintf(missing, sizeof(missing), "%.300s: the file has gone",
		 database->path);
	if (is_lost)
		note_loss(task, missing, result);
	if (database->error == DATABASE_DAMAGED) {
		database_close(database);
		is_lost = database_set_aside(database);
		if (is_lost) {
			note_loss(task, database->problem, result);
			database_open(database, store->folder,
				      database->format);
		}
	}
	*is_expected |= is_lost || !database->error;
	return is_lost;
}

static bool replace_lost_history(struct store *store, struct task *task,
				 struct database *history)
{
	const struct reading *first = array_next(&store->readings, NULL);
	bool is_lost = replace_if_lost(
		store, task, history, &store->expects_history,
		"the history starts again from the kernel's counters");

	if (is_lost && first)
		history_start_again(history, first->moment.clock);
	history->is_new = false;
	return is_lost;
}

static void open_history(struct store *store, struct task *task,
			 struct database *history)
{
	database_open(history, store->folder, &history_format);
	if (!store->history_is_checked)
		database_check(history);
	replace_lost_history(store, task, history);
	store->history_is_checked = !history->error;
	if (history->error)
		task_note_problem(task, "cannot use the history",
				  history->problem);
}

static void open_settings(struct store *store, struct task *task,
			  struct database *file)
{
	database_open(file, store->folder, &settings_format);
	database_check(file);
	replace_if_lost(
		store, task, file, &store->expects_settings,
		"a new one gets the plans that are known from elsewhere; check `netutilsctl usage --plans`");
	if (file->error)
		task_note_problem(task, "cannot read the plans", file->problem);
}

static void note_clock(struct task *task, const struct dating *dating)
{
	struct period clock = period_at(dating->time - dating->lag, SPAN_HOUR);
	struct period kept = period_at(dating->time, SPAN_HOUR);
	char why[PROBLEM_SIZE];

	if (!dating->lag)
		return;
	snprintf(why, sizeof(why), "it reads %s, and usage is dated %s",
		 clock.name, kept.name);
	task_note_problem(task, "the clock is behind the history", why);
}

/* What could not be saved stays in the readings and in the kernel, and still counts. */
static int save_history(struct store *store, struct task *task,
			struct database *history)
{
	struct dating dating = history_save(
		history, &store->readings, &task->addresses, HISTORY_MAX_BYTES);
	int error;

	if (replace_lost_history(store, task, history))
		dating = history_save(history, &store->readings,
				      &task->addresses, HISTORY_MAX_BYTES);
	error = history->error;
	if (error)
		task_note_problem(
			task,
			"cannot save usage, so a reboot would lose what is new",
			history->problem);
	else
		note_clock(task, &dating);
	return error;
}

static void offer_clients(const struct store *store, struct task *task)
{
	const struct reading *last =
		array_at(&store->readings, store->readings.count - 1);

	for_each_item(const struct entry, each, &last->entries)
		if (each->uid == UID_OF_CLIENTS)
			array_add(&task->saved_clients, each);
	if (task->saved_clients.count < MAX_CLIENT_ROWS / 2)
		array_free(&task->saved_clients);
}

/* The meters go first. So after a power cut, the history never knows more than they do. */
static void save(struct store *store, struct task *task)
{
	struct database history = { .error = task->error },
			file = { .error = task->error };
	int error = task->error;

	if (!error) {
		open_history(store, task, &history);
		open_settings(store, task, &file);
	}
	store_keep_plans(store, task, &file, &history);
	if (!error)
		error = save_history(store, task, &history);
	if (!error)
		offer_clients(store, task);
	if (task->knows_all_plans)
		settings_write(&history, &store->settings);
	if (!task->changes_plan)
		task->error = error;
	store->history_is_checked &= history.error != DATABASE_DAMAGED;
	database_close(&file);
	database_close(&history);
}

/* A later page of a new file would not fit the earlier ones. */
static void read_page(struct store *store, struct task *task)
{
	bool has_begun = task->report->has_begun;
	struct database history;

	open_history(store, task, &history);
	report_read_page(&history, &store->readings, task->report);
	if (replace_lost_history(store, task, &history) && !has_begun) {
		task->report->has_begun = task->report->has_ended =
			task->report->is_in_period = false;
		report_read_page(&history, &store->readings, task->report);
	}
	if (history.error)
		task_note_problem(task, "cannot use the history",
				  history.problem);
	task->error =
		has_begun && *task->damage ? DATABASE_DAMAGED : history.error;
	database_close(&history);
}

void store_run(struct store *store, struct task *task)
{
	task->error = open_folder(store, task);
	if (task->report) {
		if (!task->error)
			read_page(store, task);
		return;
	}
	readings_add(&store->readings, &task->reading);
	if (task->reading.entries.count || !store->readings.count)
		task->error = -ENOMEM;
	save(store, task);
}
