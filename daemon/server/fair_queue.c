#include "daemon/server/fair_queue.h"

/* An app rests for this many times its last turn, so a request seldom finds one under way. */
#define REST_FACTOR 4
#define LONGEST_TURN_MS 250

struct waiter waiter_for(const struct peer *peer,
			 void (*take_turn)(struct waiter *waiter))
{
	return (struct waiter){ .take_turn = take_turn,
				.uid = peer->uid,
				.is_privileged = peer->privileged };
}

/* The privileged go first, and nobody goes twice while another waits. */
static struct waiter *choose(const struct fair_queue *queue)
{
	struct waiter *other = NULL;

	for (struct waiter *each = queue->first; each; each = each->next) {
		if (each->uid == queue->last_uid)
			continue;
		if (each->is_privileged)
			return each;
		if (!other)
			other = each;
	}
	return other ? other : queue->first;
}

static void send_to_back(struct fair_queue *queue, uid_t uid)
{
	struct waiter *moved = NULL, **moved_end = &moved,
		      **place = &queue->first;

	while (*place) {
		if ((*place)->uid != uid) {
			place = &(*place)->next;
			continue;
		}
		*moved_end = *place;
		moved_end = &(*place)->next;
		*place = *moved_end;
	}
	*moved_end = NULL;
	*place = moved;
}

static void on_start(struct timer *timer)
{
	struct fair_queue *queue =
		CONTAINER_OF(timer, struct fair_queue, start);
	struct waiter *waiter = choose(queue);

	if (!waiter)
		return;
	queue->is_busy = true;
	queue->last_uid = waiter->uid;
	queue->started_at = clock_now();
	fair_queue_leave(queue, waiter);
	send_to_back(queue, waiter->uid);
	waiter->take_turn(waiter);
}

static void plan_next_turn(struct fair_queue *queue)
{
	const struct waiter *waiter = queue->is_busy ? NULL : choose(queue);
	uint64_t now = clock_now();

	queue->start.expired = on_start;
	if (!waiter)
		timer_stop(&queue->start);
	else if (waiter->uid == queue->last_uid && !waiter->is_privileged &&
		 now < queue->rests_until)
		timer_start(&queue->start,
			    (unsigned int)(queue->rests_until - now));
	else
		timer_start_within(&queue->start, 0);
}

void fair_queue_join(struct fair_queue *queue, struct waiter *waiter)
{
	struct waiter **end = &queue->first;

	while (*end)
		end = &(*end)->next;
	waiter->next = NULL;
	*end = waiter;
	plan_next_turn(queue);
}

void fair_queue_leave(struct fair_queue *queue, struct waiter *waiter)
{
	struct waiter **place = &queue->first;

	while (*place && *place != waiter)
		place = &(*place)->next;
	if (*place)
		*place = waiter->next;
	plan_next_turn(queue);
}

/* A long turn has waited for something else, such as the disk. */
void fair_queue_end_turn(struct fair_queue *queue)
{
	uint64_t now = clock_now(), took = now - queue->started_at;

	queue->is_busy = false;
	queue->rests_until =
		now +
		REST_FACTOR * (took < LONGEST_TURN_MS ? took : LONGEST_TURN_MS);
	plan_next_turn(queue);
}
