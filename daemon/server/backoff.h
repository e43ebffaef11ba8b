/* When to start a process again. One that keeps ending at its start waits longer and longer. */
#ifndef DAEMON_SERVER_BACKOFF_H
#define DAEMON_SERVER_BACKOFF_H

#include <stdint.h>

#define BACKOFF_LONGEST_MS 5000

struct backoff {
	uint64_t started_at; /* its owner sets this, by loop_now() */
	unsigned int delay;
};

/* The milliseconds to wait, now that it has ended. */
unsigned int backoff_next(struct backoff *backoff);

#endif
