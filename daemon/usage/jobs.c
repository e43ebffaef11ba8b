/* The loop's side of the store: it reads the counters for a task, and acts on its results. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/server/log.h"
#include "daemon/usage/usage.h"

static void job_free(struct usage_job *job)
{
	array_free(&job->task.reading.entries);
	array_free(&job->task.given);
	array_free(&job->task.saver.uids);
	array_free(&job->task.plans);
	array_free(&job->task.rows);
	free(job);
}

int job_make(struct usage *usage, enum task_kind kind, uint32_t uid,
	     struct usage_job **job)
{
	const struct maps *maps = usage->daemon->model.host.maps;
	struct task *task;
	int error;

	*job = calloc(1, sizeof(**job));
	if (!*job)
		return -ENOMEM;
	(*job)->usage = usage;
	task = &(*job)->task;
	*task = (struct task){ .kind = kind,
			       .reading = { .clock = clock_date(),
					    .forgotten_uid = UID_ANY },
			       .given = ARRAY_OF(struct data_plan),
			       .saver.uids = ARRAY_OF(uint32_t),
			       .plans = ARRAY_OF(struct plan_use),
			       .rows = ARRAY_OF(struct history_row) };
	memcpy(task->reading.maps_id, maps->id, MAPS_ID_SIZE);
	array_append(&task->given, &usage->given);
	error = task->given.failed ? -ENOMEM
				   : ledger_read_by_slot(
					     maps, uid, &task->reading.entries);
	if (error) {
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

void job_keep_saver(struct usage_job *job)
{
	job->task.saver = read_saver(job->usage->daemon->model.host.maps);
	job->task.keeps_saver =
		log_step("keep the data saver",
			 job->task.saver.uids.failed ? -ENOMEM : 0);
}

/* After a reboot the kernel has none. Otherwise the kernel's is the newer. */
static void restore_saver(struct usage *usage, const struct saver *stored)
{
	const struct model *model = &usage->daemon->model;
	struct saver now = read_saver(model->host.maps);
	bool is_set = now.is_on || now.uids.count || now.uids.failed;
	bool is_same = now.is_on == stored->is_on &&
		       array_equals(&now.uids, &stored->uids);
	struct usage_job *job;

	array_free(&now.uids);
	if (!is_same && !is_set) {
		log_step("restore the data saver's list",
			 chain_change(model->host.maps, CHAIN_DATASAVER,
				      LIST_REPLACE, stored->uids.items,
				      stored->uids.count));
		interfaces_note_costs(model);
		chain_enable(model->host.maps, CHAIN_DATASAVER, stored->is_on);
	} else if (!is_same && !job_make(usage, TASK_SAVE, UID_ANY, &job)) {
		job_keep_saver(job);
		job_send(job);
	}
}

/* Only a save tries everything, so only a save can end a problem. */
static void report(struct usage *usage, const struct task *task)
{
	if (*task->damage) {
		log_limited("%s", task->damage);
		memcpy(usage->damage, task->damage, sizeof(usage->damage));
	}
	if (!strcmp(usage->problem, task->problem) ||
	    (task->kind != TASK_SAVE && (*usage->problem || !*task->problem)))
		return;
	memcpy(usage->problem, task->problem, sizeof(usage->problem));
	log_limited("%s",
		    *usage->problem
			    ? usage->problem
			    : "usage is saved and dated as it should be again");
}

static void run(struct job *work)
{
	struct usage_job *job = CONTAINER_OF(work, struct usage_job, job);

	store_run(&job->usage->store, &job->task);
}

/* Accounting may have been detached meanwhile. */
static void done(struct job *work)
{
	struct usage_job *job = CONTAINER_OF(work, struct usage_job, job);
	struct daemon *daemon = job->usage->daemon;
	const struct task *task = &job->task;

	report(job->usage, task);
	if (daemon->model.host.maps && task->has_read_settings &&
	    !task->keeps_saver)
		restore_saver(job->usage, &task->saver);
	if (daemon->model.host.maps && task->knows_plans) {
		plans_follow(job->usage, task);
		daemon_turn(daemon);
	}
	if (job->finished)
		job->finished(job);
	job_free(job);
}

void job_send(struct usage_job *job)
{
	job->job = (struct job){ .run = run, .done = done };
	worker_add(LANE_USAGE, &job->job);
}
