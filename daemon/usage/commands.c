/* `usage save` and `plan ...` */
#include <errno.h>

#include "daemon/usage/usage.h"

static void on_saved(struct usage_job *job)
{
	if (!reply_if_failed(&job->later.call, &job->task,
			     job->task.changes_plan ? "Changing the plan"
						    : "Saving the usage"))
		call_reply(&job->later.call, REPLY_OK, "success");
}

static void save_with(struct daemon *daemon, struct call *call,
		      const struct data_plan *plan)
{
	struct usage_job *job;
	int error = job_make_save(daemon->usage, NULL, &job);

	if (error) {
		call_finish(call, "Reading the counters", error);
		return;
	}
	job->task.changes_plan = plan != NULL;
	if (plan)
		job->task.plan = *plan;
	job->finished = on_saved;
	call_reply_later(call, &job->later, REPLY_LIMIT_MS);
	job_send(job);
}

static void save(struct daemon *daemon, struct call *call)
{
	save_with(daemon, call, NULL);
}

/* Plans that are in force are shown without their file too. */
static void show_plans(struct daemon *daemon, struct call *call)
{
	struct usage *usage = daemon->usage;

	if (usage->plans.count || usage->knows_all_plans)
		call_finish(call, "Reading the plans", plans_show(usage, call));
	else
		call_reply(call, REPLY_FAILED,
			   "Reading the plans failed: %s (Input/output error)",
			   *usage->problem ? usage->problem
					   : "the disk has not answered yet");
}

static void set_plan(struct daemon *daemon, struct call *call)
{
	char bytes[256];
	struct text problem = text_in(bytes, sizeof(bytes));
	struct data_plan plan;
	uint32_t slot;
	int error;

	if (!data_plan_parse(call->words + 2, call->count - 2, &plan,
			     &problem)) {
		call_reply(call, REPLY_SYNTAX, "%s", bytes);
		return;
	}
	error = interface_claim(&daemon->model, plan.interface, &slot);
	if (!error &&
	    daemon->model.host.maps->shared->interfaces[slot].carrier_slot)
		error = -EINVAL;
	if (error)
		call_finish(call, "Changing the plan", error);
	else
		save_with(daemon, call, &plan);
}

static void remove_plan(struct daemon *daemon, struct call *call)
{
	struct data_plan plan = { 0 };

	if (fact_set_interface(plan.interface, call->words[2]))
		save_with(daemon, call, &plan);
	else
		reject_word(call, call->words[2], "an interface's name");
}

const struct handler usage_handlers[] = {
	{ "usage save", .run = save },
	{ "plan set", .run = set_plan },
	{ "plan remove", .run = remove_plan },
	{ "plan show", .run = show_plans },
	{ 0 },
};
