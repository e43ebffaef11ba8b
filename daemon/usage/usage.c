/* The usage feature's life cycle, and when it saves. */
#include "daemon/usage/usage.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

#include "daemon/server/log.h"

#define WAIT_MS 2000
#define LAST_WAIT_MS 10000
#define HOUR 3600
#define NS_PER_MS 1000000

static bool is_on(const struct daemon *daemon)
{
	return daemon->usage && daemon->model.host.maps;
}

/* A plan whose clock is behind has its own full hours, and so its own midnight. */
static unsigned int seconds_to_next_save(const struct usage *usage)
{
	unsigned int seconds = seconds_to_next(
		usage->last.clock, usage->daemon->config->usage_seconds);

	for_each_item(const struct in_force, each, &usage->plans)
		seconds =
			MIN(seconds,
			    seconds_to_next(usage->last.clock +
						    each->kept.meter.dating.lag,
					    HOUR));
	return seconds;
}

static void on_saved(struct usage_job *job)
{
	struct usage *usage = job->usage;

	if (usage->has_to_save_again)
		timer_start(&usage->due, 0);
	usage->is_saving = usage->has_to_save_again = false;
}

static int follow_without_saving(struct usage *usage)
{
	struct reading reading;
	int error = reading_take(usage->daemon->model.host.maps, UID_OF_TOTALS,
				 &reading);

	if (!error)
		plans_follow(usage, &reading);
	array_free(&reading.entries);
	daemon_wake(usage->daemon);
	return error;
}

static int start_save(struct usage *usage)
{
	struct usage_job *job;
	int error = job_make_save(usage, NULL, &job);

	if (error)
		return error;
	usage->is_saving = true;
	job->finished = on_saved;
	job_send(job);
	return 0;
}

/* A disk that hangs gets one save, and not a queue of them. The plans go on without it. */
static void on_due(struct timer *timer)
{
	struct usage *usage = CONTAINER_OF(timer, struct usage, due);

	if (!is_on(usage->daemon))
		return;
	usage->has_to_save_again = usage->is_saving;
	log_step("read the counters", usage->is_saving
					      ? follow_without_saving(usage)
					      : start_save(usage));
	usage_plan_next_save(usage);
}

void usage_plan_next_save(struct usage *usage)
{
	uint64_t now = clock_now(),
		 due = usage->last_at +
		       UINT64_C(1000) * seconds_to_next_save(usage);

	timer_start_within(&usage->due,
			   due > now ? (unsigned int)(due - now) : 1000);
}

/* What the clocks would read if nobody had set them, and the machine had not slept. */
static struct moment moment_before_gap(const struct usage *usage,
				       const struct moment *now)
{
	int64_t awake_ms = (int64_t)(clock_now() - usage->last_at);
	struct moment before = usage->last;

	before.clock += awake_ms / 1000;
	before.uptime = MIN(before.uptime + awake_ms * NS_PER_MS, now->uptime);
	return before;
}

/*
 * What is new came before the gap, so it is saved with that date first. A device may wake
 * often, so it saves only if it has slept through a save.
 */
static void follow_clock(struct usage *usage)
{
	struct moment now = moment_now(usage->daemon->model.host.maps),
		      before = moment_before_gap(usage, &now);
	long long passed = now.clock - usage->last.clock,
		  left = seconds_to_next_save(usage) - passed;
	long long step =
		passed - (now.uptime - usage->last.uptime) / NS_PER_SECOND;
	struct usage_job *job;

	if (llabs(step) > CLOCK_SLACK) {
		log_limited(
			"the clock has jumped %s by %lld seconds; no usage is lost",
			step > 0 ? "ahead" : "back", llabs(step));
	} else if (left > 0) {
		timer_start_within(&usage->due, (unsigned int)(1000 * left));
		return;
	}
	if (!usage->is_saving && !job_make_save(usage, &before, &job))
		job_send(job);
	timer_stop(&usage->due);
	on_due(&usage->due);
}

static void notice(struct daemon *daemon, const struct event *event)
{
	if (!is_on(daemon))
		return;
	if (event->kind == EVENT_CLOCK_SET)
		follow_clock(daemon->usage);
	if (event->kind == EVENT_LIMIT &&
	    daemon->model.host.maps->shared->interfaces[event->index].has_plan)
		timer_start(&daemon->usage->due, 0);
	daemon->usage->has_new_links |=
		event->kind == EVENT_LINK && event->change == LINK_ADDED;
}

/* A reload may still be undone, so its plans count only once it has ended. */
static void review(struct daemon *daemon)
{
	struct usage *usage = daemon->usage;

	if (!is_on(daemon))
		return;
	if (daemon->has_news || usage->has_new_links)
		clients_choose_lans(&daemon->model, true);
	usage->has_new_links = false;
	if (daemon->reloads <= usage->reloads)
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
	error = job_make_save(daemon->usage, NULL, &job);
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
	struct maps *maps = daemon->model.host.maps;
	struct usage *usage;

	if (maps && !daemon->config->usage) {
		plans_lift_all_but(maps, &(struct array){ 0 });
		clients_choose_lans(&daemon->model, false);
	}
	if (!maps || !daemon->config->usage)
		return true;
	daemon->usage = usage = malloc(sizeof(*usage));
	if (!usage)
		return log_step("start to keep usage", -ENOMEM);
	*usage = (struct usage){ .daemon = daemon,
				 .due.expired = on_due,
				 .has_new_links = true,
				 .reloads = 1,
				 .given = ARRAY_OF(struct data_plan),
				 .plans = ARRAY_OF(struct in_force),
				 .askers = ARRAY_OF(uint32_t) };
	store_init(&usage->store, daemon->config->usage);
	array_append(&usage->given, &daemon->config->plans);
	plans_restore(usage);
	on_due(&usage->due);
	if (!worker_wait(LANE_USAGE, WAIT_MS)) {
		plans_assume_given(usage);
		follow_without_saving(usage);
	}
	return true;
}

static void stop(struct daemon *daemon)
{
	struct usage *usage = daemon->usage;
	struct usage_job *job;

	if (!usage)
		return;
	if (is_on(daemon) && !job_make_save(usage, NULL, &job))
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
	.handlers = { usage_handlers, report_handlers },
	.why_off = why_off,
	.start = start,
	.notice = notice,
	.review = review,
	.save = save,
	.describe = describe,
	.stop = stop,
};
