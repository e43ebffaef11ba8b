/* The usage feature's options and life cycle, and when it saves. */
#include "daemon/traffic/usage/usage.h"

#include <stdlib.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "daemon/model/values.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"
#include "daemon/traffic/commands.h"
#include "daemon/traffic/usage/errands.h"
#include "daemon/traffic/usage/plans.h"

#define DEFAULT_INTERVAL 900
#define LONGEST_INTERVAL 3600
#define WAIT_MS 2000
#define LAST_WAIT_MS 10000
/* A smaller step of the clock is an ordinary correction. */
#define JUMP_SECONDS 60

static void on_due(struct timer *timer);
static void on_clock_set(struct watch *watch, uint32_t events);

static uint32_t interval = DEFAULT_INTERVAL;
static struct timer due = { .expired = on_due };
static struct watch clock_watch = { .ready = on_clock_set };
static time_t last_save_at;
static bool is_saving, has_to_save_again;

static bool is_on(void)
{
	return usage_folder && traffic_maps()->shared;
}

/* What the clock would have read at the boot. It changes only when the clock is set. */
static int64_t boot_time(void)
{
	struct timespec up;

	clock_gettime(CLOCK_BOOTTIME, &up);
	return time(NULL) - up.tv_sec;
}

static void note_jump(void)
{
	static int64_t last;
	static bool is_known;
	int64_t step = boot_time() - last;

	if (is_known && llabs(step) > JUMP_SECONDS)
		log_limited(
			"the clock has jumped %s by %lld seconds; no usage is lost",
			step > 0 ? "ahead" : "back", llabs(step));
	last += step;
	is_known = true;
}

static void on_saved(struct errand *errand)
{
	(void)errand;
	is_saving = false;
	if (has_to_save_again)
		timer_start(&due, 0);
	has_to_save_again = false;
}

/* A disk that hangs gets one save, and not a queue of them. */
static void on_due(struct timer *timer)
{
	struct errand *errand;

	if (!is_on())
		return;
	note_jump();
	last_save_at = time(NULL);
	timer_start(timer, 1000 * seconds_to_next(last_save_at, interval));
	has_to_save_again = is_saving;
	if (is_saving || !log_step("read the counters",
				   errand_make(TASK_SAVE, UID_ANY, &errand)))
		return;
	is_saving = true;
	errand->finished = on_saved;
	errand_send(errand);
}

void usage_save_soon(void)
{
	if (is_on())
		timer_start(&due, 0);
}

/* The kernel cancels this timer when the clock is set, and after a suspend. */
static int arm_clock_watch(void)
{
	struct itimerspec never = { .it_value.tv_sec = INT32_MAX };

	if (time(NULL) >= INT32_MAX)
		never.it_value.tv_sec = time(NULL) + INT32_MAX;
	return timerfd_settime(clock_watch.fd,
			       TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET,
			       &never, NULL) &&
			       errno != ECANCELED
		       ? -errno
		       : 0;
}

static void on_clock_set(struct watch *watch, uint32_t events)
{
	uint64_t expirations;

	(void)events;
	if (read(watch->fd, &expirations, sizeof(expirations)) < 0 &&
	    errno == ECANCELED)
		arm_clock_watch();
	note_jump();
	/* A device may wake often, so it saves only if it has slept through a save. */
	if (llabs(time(NULL) - last_save_at) >=
	    seconds_to_next(last_save_at, interval))
		usage_save_soon();
	else
		timer_start_within(
			&due, 1000 * seconds_to_next(time(NULL), interval));
}

static int watch_clock(void)
{
	int error;

	clock_watch.fd =
		timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);
	error = clock_watch.fd < 0 ? -errno : arm_clock_watch();
	return error ? error : loop_watch(&clock_watch, EPOLLIN);
}

static int last_result;

static void keep_result(struct errand *errand)
{
	last_result = errand->task.error;
}

static int save_within(unsigned int milliseconds)
{
	struct errand *errand;
	int error = errand_make(TASK_SAVE, UID_ANY, &errand);

	if (error)
		return error;
	errand->finished = keep_result;
	errand_send(errand);
	return worker_wait(milliseconds) ? last_result : -ETIMEDOUT;
}

int usage_save_now(void)
{
	return is_on() ? save_within(WAIT_MS) : 0;
}

/* The second save has what came during the first, and tells the history of the removal. */
int usage_forget(uint32_t uid, bool only_tags)
{
	struct errand *errand;
	int error;

	if (!is_on())
		return ledger_forget(traffic_maps(), uid, only_tags);
	error = save_within(WAIT_MS);
	if (!error)
		error = errand_make(TASK_SAVE, UID_ANY, &errand);
	if (error)
		return error;
	error = ledger_forget(traffic_maps(), uid, only_tags);
	if (!error) {
		errand->task.reading.forgotten_uid = uid;
		errand->task.reading.only_its_tags = only_tags;
	}
	errand_send(errand);
	worker_wait(WAIT_MS);
	return error;
}

void usage_keep_saver(void)
{
	if (!is_on())
		return;
	errand_keep_saver();
	worker_wait(WAIT_MS);
}

/* The first save sets the caps, so the start waits for it. */
static bool start(gid_t group)
{
	(void)group;
	if (!usage_folder) {
		if (traffic_maps()->shared)
			plans_lift(traffic_maps());
		return true;
	}
	if (!is_on()) {
		log_line("--usage keeps what --cgroup counts; give both");
		return false;
	}
	if (!log_step("start to keep usage", errands_start()))
		return false;
	log_step("watch the clock", watch_clock());
	on_due(&due);
	worker_wait(WAIT_MS);
	return true;
}

static void stop(void)
{
	if (is_on() && save_within(LAST_WAIT_MS) == -ETIMEDOUT)
		log_line("the disk has not taken the last save of the usage");
	else if (usage_folder)
		worker_wait(LAST_WAIT_MS);
}

static const char *why_off(void)
{
	if (is_on())
		return NULL;
	return "No usage is kept; start netutilsd with --cgroup and --usage";
}

static void describe(struct call *call)
{
	if (is_on() && *errands_problem())
		call_reply(call, REPLY_ROW, "usage-problem %s",
			   errands_problem());
}

static bool set_folder(const char *path)
{
	usage_folder = path;
	return true;
}

static bool set_interval(const char *seconds)
{
	if (parse_value(seconds, &interval) && interval &&
	    interval <= LONGEST_INTERVAL)
		return true;
	log_line("--usage-interval %s: give 1 to %d seconds", seconds,
		 LONGEST_INTERVAL);
	return false;
}

static const struct feature_option options[] = {
	{ "usage", "DIR", "keep the history of traffic, and data plans, there",
	  set_folder },
	{ "usage-interval", "SECONDS", "between its saves (default: 900)",
	  set_interval },
	{ 0 },
};

const struct feature usage_feature = {
	.options = options,
	.handlers = { usage_handlers },
	.why_off = why_off,
	.start = start,
	.describe = describe,
	.repair = usage_save_soon,
	.stop = stop,
};
