/* The feature that makes the accounts outlast a reboot: the history, plans and the data saver. */
#ifndef DAEMON_USAGE_USAGE_H
#define DAEMON_USAGE_USAGE_H

#include "daemon/core/daemon.h"
#include "daemon/usage/store.h"

struct usage {
	struct daemon *daemon;
	struct store store; /* the worker's */
	struct timer due;
	time_t last_save_at, boot_date;
	bool is_saving, has_to_save_again;
	uint64_t reloads; /* of the daemon, when `given` was copied */
	struct array given; /* the plans of the configuration */
	struct array plans; /* plans.c's own */
	struct array
		askers; /* the uids of the unprivileged peers whose queries are under way */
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
	uid_t asker;
	struct save_request *request; /* or NULL, once that has its answer */
	struct timer patience;
};

extern const struct handler usage_handlers[];

/* Reads one uid's counters, or all for UID_ANY. If it succeeds, send the job. */
int job_make(struct usage *usage, enum task_kind kind, uint32_t uid,
	     struct usage_job **job);
void job_send(struct usage_job *job);

/* Has the job store the data saver as the kernel has it. */
void job_keep_saver(struct usage_job *job);

/*
 * Takes in the plans of a task that is done, and sets their limits. The kernel closes an
 * interface at its cap, with or without the daemon. It tells the daemon at the warning and
 * after each twentieth of the cap, so that the history is saved then.
 */
void plans_follow(struct usage *usage, const struct task *task);

/* Removes the limits that are not of these plans, and logs each. */
void plans_lift_all_but(struct maps *maps, const struct array *kept);

/* A row for each. */
void plans_show(const struct usage *usage, struct call *call);

#endif
