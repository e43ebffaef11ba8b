/* The daemon's one event loop. Nothing that it calls may block. */
#ifndef DAEMON_SERVER_LOOP_H
#define DAEMON_SERVER_LOOP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/epoll.h>

#include "daemon/kernel/clock.h"

/* The owner of a watch or timer keeps it in place while the loop has it. */
struct watch {
	int fd;
	void (*ready)(struct watch *watch, uint32_t events);
};

struct timer {
	void (*expired)(struct timer *timer);
	/* The loop's own. */
	struct timer *next;
	uint64_t due;
	uint64_t turn;
	bool running;
};

/* The `type` that has this watch or timer as its `member`. */
#define CONTAINER_OF(part, type, member) \
	((type *)(void *)((char *)(part)-offsetof(type, member)))

int loop_open(void);

/* Starts to watch for `wanted` events (EPOLLIN, EPOLLOUT), or changes them. */
int loop_watch(struct watch *watch, uint32_t wanted);
/* Call it before closing the descriptor. The watch may then be freed. */
void loop_unwatch(struct watch *watch);

/* Fires once. A delay of 0 waits until all that is ready has had a turn. */
void timer_start(struct timer *timer, unsigned int milliseconds);
/* The same, unless it is running and due by then. */
void timer_start_within(struct timer *timer, unsigned int milliseconds);
void timer_stop(struct timer *timer);

/* The milliseconds until the next timer is due, or -1 if none is running. */
int timers_wait(void);

/* Calls each watch that is ready and each timer that is due. It may wait for one. */
int loop_turn(bool waits);

/* When to start a process again. One that keeps ending at its start waits longer and longer. */
struct backoff {
	uint64_t started_at; /* its owner sets this, by clock_now() */
	unsigned int delay;
};

#define BACKOFF_LONGEST_MS 5000

/* The milliseconds to wait, now that it has ended. */
unsigned int backoff_next(struct backoff *backoff);

#endif
