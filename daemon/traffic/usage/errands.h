/* The loop's side of the store: it reads the counters for a task, and acts on its results. */
#ifndef DAEMON_TRAFFIC_USAGE_ERRANDS_H
#define DAEMON_TRAFFIC_USAGE_ERRANDS_H

#include "daemon/server/feature.h"
#include "daemon/server/worker.h"
#include "daemon/traffic/usage/store.h"

struct errand {
	struct job job;
	struct task task;
	/* If it is set, it is called when the task is done. The errand is then freed. */
	void (*finished)(struct errand *errand);
	struct later_reply later;
	uid_t asker;
};

/* --usage, or NULL. */
extern const char *usage_folder;
extern const struct handler usage_handlers[];

int errands_start(void);

/* Reads one uid's counters, or all for UID_ANY. On success, send or free the errand. */
int errand_make(enum task_kind kind, uint32_t uid, struct errand **errand);
void errand_send(struct errand *errand);
void errand_free(struct errand *errand);

/* Sends an errand that stores the data saver as the kernel has it. */
void errand_keep_saver(void);

/* What is wrong with the folder or the clock, or else the last damage, or empty. */
const char *errands_problem(void);

#endif
