/*
 * Years of random traffic, sleep, kills, reboots, power cuts, wrong clocks and bad disks.
 * The model is a list of bursts, each with what docs/reference/traffic.md promises for it.
 * SEED and STEPS choose another run.
 */
#include "tests/support/unit.h"

#include <inttypes.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/usage/calendar.h"
#include "tests/daemon/standin/meter_rig.h"

#ifdef __SANITIZE_ADDRESS__
#define DEFAULT_STEPS 300
#else
#define DEFAULT_STEPS 2500
#endif
#define INTERVAL (15 * MINUTE)
#define MB INT64_C(1000000)

enum record {
	PLAN,
	HISTORY,
	RECORDS
};

struct burst {
	int64_t time, bytes;
	uint64_t awake_at; /* by standin_now */
	struct promise {
		int64_t first, last; /* its date is between these */
		bool is_saved, may_lack, lacks;
	} in[RECORDS];
};

enum count {
	KILLS,
	CUTS,
	WRONG_CLOCKS,
	BAD_DISKS,
	DAMAGED_FILES,
	SPENT_CHECKS,
	OPEN_CHECKS,
	COUNTS
};

static struct {
	uint64_t random;
	unsigned long step, counts[COUNTS];
	struct array bursts; /* of the last 70 days */
	int64_t error; /* of the clock */
	int64_t booted_at, started_at;
	enum disk disk;
	uint64_t writable_since[RECORDS]; /* by standin_now, for this daemon */
	int64_t cap;
	unsigned int day;
	/* Of all time. Apps and clients together have the total, but for the gap. */
	int64_t total, may_be_lost, gap;
	bool has_new_history;
	uint64_t
		history_began; /* in the milliseconds that the machine has run */
} run;

static int64_t below(int64_t limit)
{
	run.random =
		run.random * 6364136223846793005ULL + 1442695040888963407ULL;
	return (int64_t)((run.random >> 24) % (uint64_t)limit);
}

/* From a minute to `most`, with each order of magnitude about as likely. */
static int64_t some_time(int64_t most)
{
	return MINUTE + below(MAX(most >> below(12), 1));
}

static int64_t now(void)
{
	return clock_date() - run.error;
}

static void require(bool holds, const char *what, int64_t found, int64_t least,
		    int64_t most)
{
	if (!holds)
		fail_msg("step %lu at %s: %s is %" PRId64
			 ", and not from %" PRId64 " to %" PRId64 "\n%s",
			 run.step, period_at(now(), SPAN_HOUR).name, what,
			 found, least, most,
			 rig_log + strlen(rig_log) - MIN(strlen(rig_log), 700));
}

static void is_within(const char *what, int64_t found, int64_t least,
		      int64_t most)
{
	require(found >= least && found <= most, what, found, least, most);
}

/* The plans' file keeps room for itself. */
static bool is_writable(enum record record)
{
	return run.disk == DISK_IS_FINE ||
	       (run.disk == DISK_IS_FULL && record == PLAN);
}

static void note_saves(uint64_t before)
{
	for_each_item(struct burst, burst, &run.bursts)
		for (enum record record = 0; record < RECORDS; record++)
			burst->in[record].is_saved |=
				is_writable(record) &&
				MAX(burst->awake_at,
				    run.writable_since[record]) <= before;
}

static void pass(int64_t seconds)
{
	rig_wait(1000 * (uint64_t)seconds);
	if (rig_daemon)
		note_saves(standin_now - 1000 * (INTERVAL + 1));
}

static void save(void)
{
	rig_ask("usage save");
	note_saves(standin_now);
}

static void note_twentieths(void)
{
	int64_t later = 0;

	for (size_t i = run.bursts.count; i-- && is_writable(PLAN);) {
		struct burst *burst = array_at(&run.bursts, i);

		if (burst->awake_at < run.writable_since[PLAN])
			break;
		later += burst->bytes;
		burst->in[PLAN].is_saved |= later > run.cap / 20 + 1;
	}
}

static void carry(void)
{
	struct burst burst = { .time = now(),
			       .bytes = 1 + below(run.cap >> (2 + below(6))),
			       .awake_at = standin_now };
	bool is_client = !below(3);

	if (!modem_carry(is_client ? UID_OF_CLIENTS : 10000 + below(3),
			 is_client ? 1 + (uint64_t)below(3) : 0,
			 (uint64_t)burst.bytes))
		return;
	burst.in[PLAN] = burst.in[HISTORY] =
		(struct promise){ .first = burst.time - 3, .last = burst.time };
	array_add(&run.bursts, &burst);
	run.total += burst.bytes;
	if (rig_daemon)
		note_twentieths();
	pass(1);
}

static void widen(struct promise *promise, int64_t first, int64_t last)
{
	promise->first = MIN(promise->first, first);
	promise->last = MAX(promise->last, last);
}

/* What no daemon has read is dated by the next start. The kernel keeps the plan's dates. */
static void start(void)
{
	for_each_item(struct burst, burst, &run.bursts)
		for (enum record record = 0; record < RECORDS; record++)
			if (!burst->in[record].is_saved)
				widen(&burst->in[record], burst->time, now());
	assert_true(rig_start(rig_with_usage("--uplink=rmnet0")));
	run.started_at = now();
	run.writable_since[PLAN] = run.writable_since[HISTORY] = standin_now;
	note_saves(standin_now);
}

static void change_disk(enum disk disk)
{
	for (enum record record = 0; record < RECORDS; record++)
		if (!is_writable(record))
			run.writable_since[record] = standin_now;
	run.counts[BAD_DISKS] += disk != DISK_IS_FINE;
	disk_set(run.disk = disk);
}

static void mend_disk(void)
{
	change_disk(DISK_IS_FINE);
	save();
}

static void kill_daemon(int64_t longest)
{
	run.counts[KILLS]++;
	end_daemon(0);
	for (int64_t i = below(3); i; i--) {
		pass(some_time(longest));
		carry();
	}
	start();
}

static void reboot(int64_t seconds)
{
	for_each_item(struct burst, burst, &run.bursts) {
		run.may_be_lost +=
			burst->in[HISTORY].is_saved ? 0 : burst->bytes;
		for (struct promise *each = burst->in;
		     each < burst->in + RECORDS; each++) {
			each->may_lack |= !each->is_saved;
			each->is_saved = true;
		}
	}
	power_off(seconds);
	run.booted_at = now();
}

static void shut_down(void)
{
	rig_stop();
	note_saves(standin_now);
}

/* Without its own file, a plan starts from the history. */
static void let_plan_follow_history(void)
{
	for_each_item(struct burst, burst, &run.bursts) {
		const struct promise *history = &burst->in[HISTORY];

		widen(&burst->in[PLAN], history->first, history->last);
		burst->in[PLAN].may_lack |= history->may_lack || history->lacks;
	}
}

static void cut_power(void)
{
	bool is_in_save = run.disk == DISK_IS_FINE && below(2);

	run.counts[CUTS]++;
	if (is_in_save) {
		save();
		carry();
	}
	end_daemon(is_in_save ? (unsigned int)below(80) : 0);
	reboot(some_time(20 * DAY));
	if (!below(3)) {
		change_disk(DISK_IS_READ_ONLY);
		/* A file that was being written cannot be read there. */
		if (is_in_save)
			let_plan_follow_history();
	} else if (run.disk == DISK_IS_BROKEN) {
		change_disk(DISK_IS_FINE);
	}
	start();
}

static void stop_for_a_while(void)
{
	shut_down();
	reboot(some_time(45 * DAY));
	if (run.disk == DISK_IS_BROKEN)
		change_disk(DISK_IS_FINE);
	start();
}

/* The running daemon still knows the month of all that it has seen. */
static void lose_history(void)
{
	run.has_new_history = true;
	run.history_began = standin_now + standin_slept;
	for_each_item(struct burst, burst, &run.bursts) {
		struct period month = period_at(burst->time, SPAN_MONTH);

		burst->in[HISTORY].lacks |= burst->time < run.booted_at;
		widen(&burst->in[HISTORY], burst->time,
		      burst->time < run.started_at ? run.started_at
						   : period_end(&month) - 1);
	}
}

static void damage_file(void)
{
	bool is_history = below(2), is_off = below(2);

	run.counts[DAMAGED_FILES]++;
	mend_disk();
	if (is_off) {
		shut_down();
		reboot(some_time(5 * DAY));
	}
	disk_damage(is_history ? "usage.db" : "settings.db",
		    (enum damage)below(DAMAGES));
	if (is_history)
		lose_history();
	else if (is_off)
		let_plan_follow_history();
	*rig_log = '\0';
	if (is_off)
		start();
	bytes_in("usage totals all all");
	save();
	assert_non_null(
		strstr(rig_log, is_history ? "usage.db" : "settings.db"));
}

static void change_plan(void)
{
	int64_t cap = 5 * MB + below(30 * MB);
	unsigned int day = below(4) ? run.day : 1 + (unsigned int)below(31);
	char request[64];

	snprintf(request, sizeof(request), "plan set rmnet0 %" PRId64 " %u",
		 cap, day);
	assert_int_equal(*rig_ask(request), is_writable(PLAN) ? '2' : '4');
	if (!is_writable(PLAN))
		return;
	run.cap = cap;
	run.day = day;
	note_saves(standin_now);
}

struct bounds {
	int64_t least, most;
};

static struct bounds promised(enum record record, const struct range *range)
{
	int64_t first = period_start(&range->first),
		end = period_end(&range->last);
	struct bounds bounds = { 0 };

	for_each_item(const struct burst, burst, &run.bursts) {
		const struct promise *promise = &burst->in[record];

		if (promise->lacks || promise->last < first ||
		    promise->first >= end)
			continue;
		bounds.most += burst->bytes;
		if (!promise->may_lack && promise->first >= first &&
		    MIN(promise->last, now()) < end)
			bounds.least += burst->bytes;
	}
	return bounds;
}

static void check_plan(void)
{
	struct range cycle = cycle_at(now(), run.day);
	struct bounds bounds = promised(PLAN, &cycle);
	int64_t used = plan_used();

	is_within("what the plan has used", used, bounds.least, bounds.most);
	is_within("whether it is closed", modem_is_closed(), used >= run.cap,
		  used >= run.cap);
	run.counts[SPENT_CHECKS] += bounds.least >= run.cap;
	run.counts[OPEN_CHECKS] += bounds.most < run.cap;
}

static void check_period(int64_t time, enum span span)
{
	struct period period = period_at(time, span);
	struct bounds bounds =
		promised(HISTORY, &(struct range){ period, period });

	is_within(period.name, bytes_in("usage totals %s all", period.name),
		  bounds.least, bounds.most);
}

/* A file that has lost the last save stays behind by that much for good. */
static void check_history(void)
{
	int64_t total = bytes_in("usage totals all all"), gap;

	if (total < 0 && !is_writable(PLAN))
		return;
	gap = total - bytes_in("usage rows all all") -
	      bytes_in("usage clients all all");
	if (run.has_new_history) {
		run.total = bytes_in("traffic totals");
		run.may_be_lost = 0;
		run.gap = MAX(gap, 0);
	}
	is_within("the total", total, run.total - run.may_be_lost, run.total);
	is_within("what no app or client has", gap, run.gap, run.gap);
	run.total = total;
	run.may_be_lost = 0;
	run.has_new_history = false;
	check_period(now(), SPAN_MONTH);
	check_period(now() - 31 * DAY, SPAN_MONTH);
	check_period(now() - below(3 * DAY), SPAN_DAY);
	is_within("the future",
		  bytes_in("usage totals %s..2200-01 all",
			   period_at(now() + 2 * HOUR, SPAN_HOUR).name),
		  0, 0);
}

static void set_clock(int64_t error)
{
	int64_t step = error - run.error;

	run.error = error;
	clock_step(step);
}

/* It lasts less than a day. */
static void go_on_with_wrong_clock(bool plan_is_right)
{
	for (int64_t i = 1 + below(4); i; i--) {
		carry();
		pass(some_time(3 * HOUR));
		if (!below(6))
			kill_daemon(HOUR);
		if (!below(6))
			change_disk((enum disk)below(DISK_IS_BROKEN));
		if (plan_is_right)
			check_plan();
	}
}

/* Dates are mended by the quarter of an hour for a plan, and by the hour in the history. */
static void blur_since(int64_t time)
{
	for_each_item(struct burst, burst, &run.bursts) {
		if (burst->time < time)
			continue;
		widen(&burst->in[PLAN], burst->time - MINUTE,
		      burst->in[PLAN].last + INTERVAL + MINUTE);
		widen(&burst->in[HISTORY], burst->time - MINUTE,
		      burst->in[HISTORY].last + HOUR + MINUTE);
	}
}

static void jump_ahead_and_back(void)
{
	int64_t began = now(), error = 2 * HOUR + some_time(3000 * DAY);

	run.counts[WRONG_CLOCKS]++;
	mend_disk();
	if (below(2)) {
		set_clock(error);
	} else {
		shut_down();
		reboot(some_time(10 * DAY));
		set_clock(error);
		start();
	}
	go_on_with_wrong_clock(false);
	set_clock(0);
	mend_disk();
	blur_since(began);
}

/* The clock is reset to a time before the history, or to none at all. */
static void fall_back_and_return(void)
{
	int64_t began = now();
	bool outlasts_clock = standin_now + standin_slept >
			      run.history_began + 30 * DAY * 1000;

	run.counts[WRONG_CLOCKS]++;
	mend_disk();
	set_clock((outlasts_clock && below(2) ? 1600000000 : 1000) - now());
	for (int64_t days = below(3); days >= 0; days--) {
		go_on_with_wrong_clock(true);
		machine_sleep(some_time(3 * DAY));
	}
	set_clock(0);
	mend_disk();
	blur_since(began);
}

/* Until the clock is set, the dates go on from the last save. The history's first hour stays there. */
static void boot_without_date(void)
{
	int64_t stopped = now();

	run.counts[WRONG_CLOCKS]++;
	mend_disk();
	shut_down();
	reboot(some_time(10 * DAY));
	set_clock(1000 - now());
	start();
	go_on_with_wrong_clock(false);
	set_clock(0);
	mend_disk();
	blur_since(run.booted_at);
	for_each_item(struct burst, burst, &run.bursts)
		if (burst->time >= run.booted_at)
			widen(&burst->in[HISTORY], stopped - DAY, burst->time);
}

/* The clock is right after a time without power, goes back into that time, and returns. */
static void dip_after_boot(void)
{
	int64_t off = 2 * HOUR + some_time(10 * DAY), stopped = now();

	run.counts[WRONG_CLOCKS]++;
	mend_disk();
	shut_down();
	reboot(off);
	start();
	carry();
	set_clock(-HOUR - below(off - HOUR));
	carry();
	set_clock(0);
	for_each_item(struct burst, burst, &run.bursts)
		if (burst->time >= run.booted_at)
			widen(&burst->in[HISTORY], stopped - DAY,
			      burst->time + HOUR);
}

static void wait_awake(void)
{
	pass(some_time(8 * HOUR));
}

static void sleep_long(void)
{
	machine_sleep(some_time(10 * DAY));
}

static void kill_for_a_while(void)
{
	kill_daemon(2 * DAY);
}

static void pick_disk(void)
{
	if (run.disk == DISK_IS_FINE)
		change_disk((enum disk)below(DISKS));
	else
		mend_disk();
}

static void forget_uid(void)
{
	rig_ask("traffic forget 10000");
}

static void take_step(void)
{
	static const struct {
		int weight;
		void (*take)(void);
	} steps[] = {
		{ 38, carry },
		{ 14, wait_awake },
		{ 16, sleep_long },
		{ 4, kill_for_a_while },
		{ 4, cut_power },
		{ 2, stop_for_a_while },
		{ 6, pick_disk },
		{ 2, damage_file },
		{ 2, change_plan },
		{ 2, forget_uid },
		{ 4, jump_ahead_and_back },
		{ 2, fall_back_and_return },
		{ 2, boot_without_date },
		{ 2, dip_after_boot },
	};
	size_t at = 0;

	for (int64_t lot = below(100); lot >= steps[at].weight; at++)
		lot -= steps[at].weight;
	steps[at].take();
	while (run.bursts.count &&
	       ((struct burst *)array_at(&run.bursts, 0))->in[HISTORY].last <
		       now() - 70 * DAY &&
	       ((struct burst *)array_at(&run.bursts, 0))->in[HISTORY].is_saved)
		array_remove(&run.bursts, 0);
}

static void plans_and_history_keep_their_promises(void **state)
{
	unsigned long steps = rig_setting("STEPS", DEFAULT_STEPS);
	int64_t began = now();

	(void)state;
	run.random = rig_setting("SEED", 1);
	run.bursts = (struct array)ARRAY_OF(struct burst);
	run.day = 1;
	rig_plug("rmnet0", 2);
	start();
	change_plan();
	pass(3 * DAY);
	machine_sleep(30 * DAY);
	for (run.step = 0; run.step < steps; run.step++) {
		take_step();
		check_plan();
		check_history();
	}
	print_message(
		"%" PRId64
		" days: %lu kills, %lu power cuts, %lu wrong clocks, %lu bad disks, %lu damaged files; "
		"the plan had to be spent %lu times, and open %lu times\n",
		(now() - began) / DAY, run.counts[KILLS], run.counts[CUTS],
		run.counts[WRONG_CLOCKS], run.counts[BAD_DISKS],
		run.counts[DAMAGED_FILES], run.counts[SPENT_CHECKS],
		run.counts[OPEN_CHECKS]);
	for (size_t i = 0; i < COUNTS; i++)
		assert_true(run.counts[i] >= steps / 200);
	array_free(&run.bursts);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(plans_and_history_keep_their_promises),
	};

	setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
