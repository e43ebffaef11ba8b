/*
 * One thread beside the loop, for work that waits for a disk. It takes its jobs in
 * their order. What a job runs there may use nothing else of the daemon, not even its log.
 */
#ifndef DAEMON_SERVER_WORKER_H
#define DAEMON_SERVER_WORKER_H

#include <stdbool.h>

/* The owner keeps it in place until done() is called. */
struct job {
	void (*run)(struct job *job); /* in the thread */
	void (*done)(struct job *job); /* in the loop */
	struct job *next; /* the worker's own */
};

int worker_start(void);
void worker_add(struct job *job);

/* Blocks the loop until every job is done. False if that takes longer than this. */
bool worker_wait(unsigned int milliseconds);

#endif
