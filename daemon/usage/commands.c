/* `usage ...` and `plan ...` */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "daemon/usage/usage.h"

#define LIMIT_MS 20000
#define MAX_OF_A_UID 8
#define MAX_OF_ALL_APPS 64

static void send_off(struct call *call, struct usage_job *job,
		     void (*finished)(struct usage_job *job))
{
	job->finished = finished;
	call_reply_later(call, &job->later, LIMIT_MS);
	job_send(job);
}

/* Returns whether it has replied. The reply ends in the errno's text, as all others do. */
static bool reply_if_failed(struct usage_job *job, const char *what)
{
	const struct task *task = &job->task;

	if (task->error && task->error != -ENOENT && task->error != -E2BIG &&
	    *task->problem)
		call_reply(&job->later.call, REPLY_FAILED, "%s failed: %s (%s)",
			   what, task->problem, strerror(-task->error));
	else if (task->error)
		call_finish(&job->later.call, what, task->error);
	return task->error != 0;
}

static int admit(struct array *askers, uid_t uid)
{
	const uid_t *uids = askers->items;
	size_t own = 0;

	for (size_t i = 0; i < askers->count; i++)
		own += uids[i] == uid;
	if (own == MAX_OF_A_UID || askers->count == MAX_OF_ALL_APPS)
		return -EBUSY;
	return array_add(askers, &uid) ? 0 : -ENOMEM;
}

static void dismiss(struct array *askers, uid_t uid)
{
	const uid_t *uids = askers->items;

	for (size_t i = 0; i < askers->count; i++) {
		if (uids[i] == uid) {
			array_remove(askers, i);
			return;
		}
	}
}

static void send_rows(struct usage_job *job)
{
	const struct task *task = &job->task;
	const struct range *range = &task->query.range;
	struct call *call = &job->later.call;

	dismiss(&job->usage->askers, job->asker);
	if (reply_if_failed(job, "Reading the usage"))
		return;
	for (size_t i = 0; i < task->rows.count; i++) {
		const struct history_row *row = array_at(&task->rows, i);

		send_entry(call, &row->entry, row->period.name);
	}
	if (strcmp(range->first.name, range->last.name) != 0)
		call_reply(call, REPLY_OK, "%s..%s", range->first.name,
			   range->last.name);
	else
		call_reply(call, REPLY_OK, "%s",
			   *range->first.name ? range->first.name : "all");
}

/* Replies, if it returns false. */
static bool read_query(struct call *call, struct history_query *query)
{
	if (!range_parse(call->words[2], 0, &query->range))
		return reject_word(
			call, call->words[2],
			"a period: all, month, today, hour, 2026-12, 2026-12-25, 2026-12-25T03 or FIRST..LAST");
	return span_parse(call->words[3], &query->by) ||
	       reject_word(call, call->words[3],
			   "a span: all, month, day or hour");
}

static void ask(struct daemon *daemon, struct call *call,
		struct history_query query)
{
	uid_t asker = call->peer->privileged ? UID_ANY : call->peer->uid;
	struct usage_job *job;
	int error = call->peer->privileged
			    ? 0
			    : admit(&daemon->usage->askers, asker);

	if (error) {
		call_finish(call, "Reading the usage", error);
		return;
	}
	error = job_make(daemon->usage, TASK_QUERY, query.uid, &job);
	if (error) {
		dismiss(&daemon->usage->askers, asker);
		call_finish(call, "Reading the usage", error);
		return;
	}
	job->asker = asker;
	job->task.query = query;
	snprintf(job->task.range_word, sizeof(job->task.range_word), "%s",
		 call->words[2]);
	send_off(call, job, send_rows);
}

static void list_rows(struct daemon *daemon, struct call *call)
{
	struct history_query query = { .uid = call->peer->privileged
						      ? UID_ANY
						      : call->peer->uid };

	if (read_query(call, &query) && read_permitted_uid(call, 4, &query.uid))
		ask(daemon, call, query);
}

static void list_totals(struct daemon *daemon, struct call *call)
{
	struct history_query query = { .of_totals = true, .uid = UID_ANY };

	if (read_query(call, &query))
		ask(daemon, call, query);
}

static void on_saved(struct usage_job *job)
{
	if (!reply_if_failed(job, "Saving the usage"))
		call_reply(&job->later.call, REPLY_OK, "success");
}

static void on_plan_changed(struct usage_job *job)
{
	if (!reply_if_failed(job, "Changing the plan"))
		call_reply(&job->later.call, REPLY_OK, "success");
}

/* Plans that are in force are shown without their file too. */
static void on_plans_read(struct usage_job *job)
{
	if (!job->usage->plans.count &&
	    reply_if_failed(job, "Reading the plans"))
		return;
	if (job->usage->daemon->model.host.maps)
		plans_show(job->usage, &job->later.call);
	call_reply(&job->later.call, REPLY_OK, "success");
}

static void start_task(struct daemon *daemon, struct call *call,
		       enum task_kind kind, const struct data_plan *plan,
		       void (*finished)(struct usage_job *job))
{
	struct usage_job *job;
	int error = job_make(daemon->usage, kind, UID_ANY, &job);

	if (error) {
		call_finish(call, "Reading the counters", error);
		return;
	}
	if (plan)
		job->task.plan = *plan;
	send_off(call, job, finished);
}

static void save(struct daemon *daemon, struct call *call)
{
	start_task(daemon, call, TASK_SAVE, NULL, on_saved);
}

static void show_plans(struct daemon *daemon, struct call *call)
{
	start_task(daemon, call, TASK_SHOW_PLANS, NULL, on_plans_read);
}

static void set_plan(struct daemon *daemon, struct call *call)
{
	struct data_plan plan;
	uint32_t slot;
	size_t bad;
	const char *wanted =
		data_plan_parse(call->words + 2, call->count - 2, &plan, &bad);
	int error;

	if (wanted) {
		reject_word(call, call->words[2 + bad], wanted);
		return;
	}
	error = interface_claim(&daemon->model, plan.interface, &slot);
	if (!error &&
	    daemon->model.host.maps->shared->interfaces[slot].carrier_slot)
		error = -EINVAL;
	if (error)
		call_finish(call, "Changing the plan", error);
	else
		start_task(daemon, call, TASK_CHANGE_PLAN, &plan,
			   on_plan_changed);
}

static void remove_plan(struct daemon *daemon, struct call *call)
{
	struct data_plan plan = { 0 };

	if (fact_set_interface(plan.interface, call->words[2]))
		start_task(daemon, call, TASK_CHANGE_PLAN, &plan,
			   on_plan_changed);
	else
		reject_word(call, call->words[2], "an interface's name");
}

const struct handler usage_handlers[] = {
	{ "usage rows", .run = list_rows },
	{ "usage totals", .run = list_totals },
	{ "usage save", .run = save },
	{ "plan set", .run = set_plan },
	{ "plan remove", .run = remove_plan },
	{ "plan show", .run = show_plans },
	{ 0 },
};
