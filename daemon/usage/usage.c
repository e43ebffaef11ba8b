/* The usage feature's life cycle, and when it saves. */
#include "daemon/usage/usage.h"

#include <errno.h>
#include <stdlib.h>

#include "daemon/server/log.h"

#define WAIT_MS 2000
#define LAST_WAIT_MS 10000
/* A smaller step of the clock is an ordinary correction. */
#define JUMP_SECONDS 60

static bool is_on(const struct daemon *daemon)
{
	return daemon->usage && daemon->model.host.maps;
}

static void note_jump(struct usage *usage)
{
	long long step = clock_boot_date() - usage->boot_date;

	if (llabs(step) > JUMP_SECONDS)
		log_limited(
			"the clock has jumped %s by %lld seconds; no usage is lost",
			step > 0 ? "ahead" : "back", llabs(step));
	usage->boot_date += (time_t)step;
}

static unsigned int ms_to_next_save(const struct usage *usage, time_t from)
{
	return 1000 *
	       seconds_to_next(from, usage->daemon->config->usage_seconds);
}

static void on_saved(struct usage_job *job)
{
	struct usage *usage = job->usage;

	if (usage->has_to_save_again)
		timer_start(&usage->due, 0);
	usage->is_saving = usage->has_to_save_again = false;
}

/* A disk that hangs gets one save, and not a queue of them. */
static void on_due(struct timer *timer)
{
	struct usage *usage = CONTAINER_OF(timer, struct usage, due);
	struct usage_job *job;

	if (!is_on(usage->daemon))
		return;
	note_jump(usage);
	usage->last_save_at = clock_date();
	timer_start(timer, ms_to_next_save(usage, usage->last_save_at));
	usage->has_to_save_again = usage->is_saving;
	if (usage->is_saving ||
	    !log_step("read the counters",
		      job_make(usage, TASK_SAVE, UID_ANY, &job)))
		return;
	usage->is_saving = true;
	job->finished = on_saved;
	job_send(job);
}

/* A device may wake often, so it saves only if it has slept through a save. */
static void follow_clock(struct usage *usage)
{
	bool has_missed = 1000 * llabs(clock_date() - usage->last_save_at) >=
			  ms_to_next_save(usage, usage->last_save_at);

	note_jump(usage);
	timer_start_within(&usage->due,
			   has_missed ? 0
				      : ms_to_next_save(usage, clock_date()));
}

static void notice(struct daemon *daemon, const struct event *event)
{
	if (is_on(daemon) && event->kind == EVENT_CLOCK_SET)
		follow_clock(daemon->usage);
	if (is_on(daemon) && event->kind == EVENT_LIMIT &&
	    daemon->model.host.maps->shared->interfaces[event->index].has_plan)
		timer_start(&daemon->usage->due, 0);
}

/* A reload may still be undone, so its plans count only once it has ended. */
static void review(struct daemon *daemon)
{
	struct usage *usage = daemon->usage;

	if (!usage || daemon->reloads <= usage->reloads)
		return;
	usage->reloads = daemon->reloads;
	array_free(&usage->given);
	array_append(&usage->given, &daemon->config->plans);
	timer_start(&usage->due, 0);
}

static void answer(struct usage_job *job, int error)
{
	struct save_request *request = job->request;

	timer_stop(&job->patience);
	job->request = NULL;
	if (request)
		request->done(request, request->forgets ? 0 : error);
}

static void on_request_saved(struct usage_job *job)
{
	answer(job, job->task.error);
}

static void on_patience_over(struct timer *timer)
{
	answer(CONTAINER_OF(timer, struct usage_job, patience), -ETIMEDOUT);
}

/* The same save that has a uid's last counts tells the history of their removal. */
static bool save(struct daemon *daemon, struct save_request *request)
{
	struct usage_job *job;
	int error;

	if (!is_on(daemon))
		return false;
	error = job_make(daemon->usage, TASK_SAVE, UID_ANY, &job);
	if (error) {
		request->done(request, error);
		return true;
	}
	if (request->is_for_saver)
		job_keep_saver(job);
	if (request->forgets)
		error = ledger_forget(daemon->model.host.maps, request->uid,
				      request->only_tags);
	if (request->forgets && !error) {
		job->task.reading.forgotten_uid = request->uid;
		job->task.reading.only_its_tags = request->only_tags;
	}
	job->request = error ? NULL : request;
	job->finished = on_request_saved;
	job->patience.expired = on_patience_over;
	timer_start(&job->patience, WAIT_MS);
	job_send(job);
	if (error)
		request->done(request, error);
	return true;
}

/* The first save sets the caps, so the start waits for it. */
static bool start(struct daemon *daemon)
{
	struct usage *usage;

	if (!daemon->config->usage) {
		if (daemon->model.host.maps)
			plans_lift_all_but(daemon->model.host.maps,
					   &(struct array){ 0 });
		return true;
	}
	daemon->usage = usage = malloc(sizeof(*usage));
	if (!usage)
		return log_step("start to keep usage", -ENOMEM);
	*usage = (struct usage){ .daemon = daemon,
				 .due.expired = on_due,
				 .boot_date = clock_boot_date(),
				 .reloads = 1,
				 .given = ARRAY_OF(struct data_plan),
				 .askers = ARRAY_OF(uid_t) };
	store_init(&usage->store, daemon->config->usage);
	array_append(&usage->given, &daemon->config->plans);
	on_due(&usage->due);
	worker_wait(LANE_USAGE, WAIT_MS);
	return true;
}

static void stop(struct daemon *daemon)
{
	struct usage *usage = daemon->usage;
	struct usage_job *job;

	if (!usage)
		return;
	if (is_on(daemon) && !job_make(usage, TASK_SAVE, UID_ANY, &job))
		job_send(job);
	if (!worker_wait(LANE_USAGE, LAST_WAIT_MS)) {
		log_line("the disk has not taken the last save of the usage");
		return;
	}
	timer_stop(&usage->due);
	store_free(&usage->store);
	array_free(&usage->given);
	array_free(&usage->plans);
	array_free(&usage->askers);
	free(usage);
	daemon->usage = NULL;
}

static const char *why_off(const struct daemon *daemon)
{
	return is_on(daemon)
		       ? NULL
		       : "No usage is kept; start netutilsd with --cgroup and --usage";
}

static void describe(const struct daemon *daemon, struct call *call)
{
	const struct usage *usage = daemon->usage;

	if (is_on(daemon) && (*usage->problem || *usage->damage))
		call_reply(call, REPLY_ROW, "usage-problem %s",
			   *usage->problem ? usage->problem : usage->damage);
}

const struct feature usage_feature = {
	.handlers = { usage_handlers },
	.why_off = why_off,
	.start = start,
	.notice = notice,
	.review = review,
	.save = save,
	.describe = describe,
	.stop = stop,
};
