/* The feature that makes the accounts outlast a reboot: the history, plans and the data saver. */
#ifndef DAEMON_USAGE_USAGE_H
#define DAEMON_USAGE_USAGE_H

#include "daemon/core/daemon.h"
#include "daemon/usage/store.h"

/* Of a command that waits for the disk. */
#define REPLY_LIMIT_MS 20000

struct usage {
	struct daemon *daemon;
	struct store store; /* the worker's */
	struct timer due;
	struct moment last; /* of the last reading that the plans have had */
	uint64_t last_at; /* the same by clock_now() */
	bool is_saving, has_to_save_again;
	uint64_t reloads; /* of the daemon, when `given` was copied */
	struct array given; /* the plans of the configuration */
	struct array plans; /* of `struct in_force` */
	bool knows_all_plans, has_found_saver, has_new_links;
	struct fair_queue readers;
	struct array
		askers; /* the uids of the unprivileged peers whose reports are under way */
	char problem[PROBLEM_SIZE], damage[2 * PROBLEM_SIZE];
};

/* A task for the store, and the loop's side of it. */
struct usage_job {
	struct job job;
	struct usage *usage;
	struct task task;
	/* If it is set, it is called when the task is done. The job is then freed. */
	void (*finished)(struct usage_job *job);
	struct later_reply later;
	struct save_request *request; /* or NULL, once that has its answer */
	struct timer patience;
};

extern const struct handler usage_handlers[], report_handlers[];

/* Starts the timer, unless it is due by then. */
void usage_plan_next_save(struct usage *usage);

struct moment moment_now(const struct maps *maps);

/* Reads the entries of ledger_read()'s `uid`. The caller frees them, even after a failure. */
int reading_take(const struct maps *maps, int64_t uid, struct reading *reading);

/* It is NULL for want of memory. Otherwise send the job, as after the next call. */
struct usage_job *job_make(struct usage *usage);

/* Reads all counters, as of that moment or else now, and has the plans follow them. */
int job_make_save(struct usage *usage, const struct moment *moment,
		  struct usage_job **job);
void job_send(struct usage_job *job);

/* Has the job store the data saver as the kernel has it. */
void job_keep_saver(struct usage_job *job);

/* Returns whether the task has failed, and it has replied. */
bool reply_if_failed(struct call *call, const struct task *task,
		     const char *what);

/*
 * The kernel closes an interface at its plan's cap, with or without the daemon. It tells the
 * daemon at the warning and after each twentieth of the cap, so that there is a save then.
 */
struct in_force {
	struct kept_meter kept; /* first, so that config_find() finds it */
	uint32_t slot;
	enum plan_state {
		PLAN_OPEN,
		PLAN_WARNING,
		PLAN_SPENT
	} state; /* as it was last announced */
};

/* Takes over the plans that an earlier daemon has left in the kernel. */
void plans_restore(struct usage *usage);

/* Puts those of the configuration in force, if they are not, until the store has answered. */
void plans_assume_given(struct usage *usage);

/* Both set the limits. The second takes in the meters of a save that is done. */
void plans_follow(struct usage *usage, const struct reading *reading);
void plans_adopt(struct usage *usage, const struct task *task);

/* Removes the limits that are not of these plans, and logs each. */
void plans_lift_all_but(struct maps *maps, const struct array *kept);

/* A row for each, up to date. */
int plans_show(struct usage *usage, struct call *call);

#endif
