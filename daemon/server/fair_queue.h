/* Costly requests, served one at a time. Their uids take turns, so a flood delays only its own. */
#ifndef DAEMON_SERVER_FAIR_QUEUE_H
#define DAEMON_SERVER_FAIR_QUEUE_H

#include "daemon/server/call.h"
#include "daemon/server/loop.h"

/* Its owner keeps it in place until its turn comes, or it leaves. */
struct waiter {
	/* This, or what it starts, calls fair_queue_end_turn(). */
	void (*take_turn)(struct waiter *waiter);
	uid_t uid;
	bool is_privileged;
	struct waiter *next;
};

/* All zeros is an empty one. Its timer runs only while someone waits. */
struct fair_queue {
	struct waiter *first;
	struct timer start;
	bool is_busy;
	uid_t last_uid;
	uint64_t started_at, rests_until;
};

struct waiter waiter_for(const struct peer *peer,
			 void (*take_turn)(struct waiter *waiter));

void fair_queue_join(struct fair_queue *queue, struct waiter *waiter);

/* It does nothing if the waiter is not in the queue. */
void fair_queue_leave(struct fair_queue *queue, struct waiter *waiter);
void fair_queue_end_turn(struct fair_queue *queue);

#endif
