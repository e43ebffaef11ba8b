/* The loop's side of the store: it reads the counters for a task, and acts on its results. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/server/log.h"
#include "daemon/usage/usage.h"

struct moment moment_now(const struct maps *maps)
{
	struct moment moment = { .clock = clock_date(),
				 .uptime = clock_uptime() };

	tzset();
	memcpy(moment.maps_id, maps->id, MAPS_ID_SIZE);
	return moment;
}

int reading_take(const struct maps *maps, int64_t uid, struct reading *reading)
{
	int error;

	*reading = (struct reading){ .moment = moment_now(maps),
				     .entries = ARRAY_OF(struct entry),
				     .forgotten_uid = UID_ANY };
	error = ledger_read(maps, uid, &reading->entries);
	ledger_sort(&reading->entries, entry_compare_by_source);
	return error;
}

static void job_free(struct usage_job *job)
{
	array_free(&job->task.reading.entries);
	array_free(&job->task.addresses);
	array_free(&job->task.given);
	array_free(&job->task.meters);
	array_free(&job->task.saver.uids);
	array_free(&job->task.saved_clients);
	free(job);
}

struct usage_job *job_make(struct usage *usage)
{
	struct usage_job *job = calloc(1, sizeof(*job));

	if (!job)
		return NULL;
	job->usage = usage;
	job->task = (struct task){ .addresses = ARRAY_OF(struct client_address),
				   .given = ARRAY_OF(struct data_plan),
				   .meters = ARRAY_OF(struct kept_meter),
				   .saver.uids = ARRAY_OF(uint32_t),
				   .saved_clients = ARRAY_OF(struct entry) };
	return job;
}

static int read_all(const struct maps *maps, struct task *task)
{
	struct array *entries = &task->reading.entries;
	int error = reading_take(maps, UID_OF_CLIENTS, &task->reading);

	if (!error && entries->count)
		error = clients_read_addresses(maps, &task->addresses);
	if (!error)
		error = ledger_read(maps, UID_OF_TOTALS, entries);
	if (!error)
		error = ledger_read(maps, UID_ANY, entries);
	ledger_sort(entries, entry_compare_by_source);
	return error;
}

static int fill_save(struct usage *usage, const struct moment *moment,
		     struct task *task)
{
	int error = read_all(usage->daemon->model.host.maps, task);

	if (error)
		return error;
	if (moment)
		task->reading.moment = *moment;
	plans_follow(usage, &task->reading);
	daemon_wake(usage->daemon);
	for_each_item(const struct in_force, each, &usage->plans)
		array_add(&task->meters, &each->kept);
	array_append(&task->given, &usage->given);
	return task->meters.failed || task->given.failed ? -ENOMEM : 0;
}

int job_make_save(struct usage *usage, const struct moment *moment,
		  struct usage_job **job)
{
	int error;

	*job = job_make(usage);
	error = *job ? fill_save(usage, moment, &(*job)->task) : -ENOMEM;
	if (error && *job) {
		job_free(*job);
		*job = NULL;
	}
	return error;
}

static struct saver read_saver(const struct maps *maps)
{
	return (struct saver){ chain_is_enabled(maps, CHAIN_DATASAVER),
			       chain_list(maps, CHAIN_DATASAVER) };
}

static bool saver_was_set(const struct maps *maps)
{
	struct saver now = read_saver(maps);
	bool was_set = now.is_on || now.uids.count || now.uids.failed ||
		       saver_is_noted(maps);

	array_free(&now.uids);
	return was_set;
}

void job_keep_saver(struct usage_job *job)
{
	saver_note(job->usage->daemon->model.host.maps);
	job->task.saver = read_saver(job->usage->daemon->model.host.maps);
	job->task.keeps_saver =
		log_step("keep the data saver",
			 job->task.saver.uids.failed ? -ENOMEM : 0);
}

/*
 * The kernel's data saver is the newer one, if it has been set since the boot. One that comes
 * late from the disk has missed the commands meanwhile, so it is added to the kernel's.
 */
static void restore_saver(struct usage *usage, const struct saver *stored)
{
	const struct model *model = &usage->daemon->model;
	struct maps *maps = model->host.maps;
	struct usage_job *job;
	struct saver now;

	if (usage->has_found_saver || !saver_was_set(maps)) {
		log_step("restore the data saver's list",
			 chain_change(maps, CHAIN_DATASAVER, LIST_ADD,
				      stored->uids.items, stored->uids.count));
		interfaces_note_costs(model);
		if (stored->is_on)
			chain_enable(maps, CHAIN_DATASAVER, true);
	}
	usage->has_found_saver = true;
	now = read_saver(maps);
	if (!saver_equals(&now, stored) && !job_make_save(usage, NULL, &job)) {
		job_keep_saver(job);
		job_send(job);
	}
	array_free(&now.uids);
}

/* Only a save tries everything, so only a save can end a problem. */
static void report_problems(struct usage *usage, const struct task *task)
{
	if (*task->damage) {
		log_limited("%s", task->damage);
		memcpy(usage->damage, task->damage, sizeof(usage->damage));
	}
	if (!strcmp(usage->problem, task->problem) ||
	    (task->report && (*usage->problem || !*task->problem)))
		return;
	memcpy(usage->problem, task->problem, sizeof(usage->problem));
	log_limited("%s",
		    *usage->problem
			    ? usage->problem
			    : "usage is saved and dated as it should be again");
}

/* The reply ends in the errno's text, as all others do. */
bool reply_if_failed(struct call *call, const struct task *task,
		     const char *what)
{
	if (task->error && task->error != -ENOENT && task->error != -E2BIG &&
	    *task->problem)
		call_reply(call, REPLY_FAILED, "%s failed: %s (%s)", what,
			   task->problem, strerror(-task->error));
	else if (task->error)
		call_finish(call, what, task->error);
	return task->error != 0;
}

static void run(struct job *work)
{
	struct usage_job *job = CONTAINER_OF(work, struct usage_job, job);

	store_run(&job->usage->store, &job->task);
}

static void act_on_save(struct usage *usage, const struct task *task)
{
	plans_adopt(usage, task);
	usage_plan_next_save(usage);
	if (task->has_found_saver)
		restore_saver(usage, &task->saver);
	if (task->saved_clients.count)
		log_step("make room for new clients",
			 clients_forget_idle(usage->daemon->model.host.maps,
					     &task->saved_clients));
	daemon_turn(usage->daemon);
}

/* Accounting may have been detached meanwhile. */
static void done(struct job *work)
{
	struct usage_job *job = CONTAINER_OF(work, struct usage_job, job);

	report_problems(job->usage, &job->task);
	if (job->usage->daemon->model.host.maps && !job->task.report)
		act_on_save(job->usage, &job->task);
	if (job->finished)
		job->finished(job);
	job_free(job);
}

void job_send(struct usage_job *job)
{
	job->job = (struct job){ .run = run, .done = done };
	worker_add(LANE_USAGE, &job->job);
}
