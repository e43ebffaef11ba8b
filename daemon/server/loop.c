#include "daemon/server/loop.h"

#include <errno.h>
#include <sys/param.h>

#define EVENTS_A_TURN 64
#define HEALTHY_AFTER_MS 1000
#define FIRST_DELAY_MS 10

static int epoll_fd = -1;
static struct epoll_event events[EVENTS_A_TURN];
static int event_count;
static struct timer *timers; /* the soonest first */
static uint64_t turn;

int loop_open(void)
{
	epoll_fd = epoll_create1(EPOLL_CLOEXEC);
	return epoll_fd < 0 ? -errno : 0;
}

int loop_watch(struct watch *watch, uint32_t wanted)
{
	struct epoll_event event = { .events = wanted, .data.ptr = watch };

	if (!epoll_ctl(epoll_fd, EPOLL_CTL_MOD, watch->fd, &event))
		return 0;
	if (errno == ENOENT &&
	    !epoll_ctl(epoll_fd, EPOLL_CTL_ADD, watch->fd, &event))
		return 0;
	return -errno;
}

void loop_unwatch(struct watch *watch)
{
	epoll_ctl(epoll_fd, EPOLL_CTL_DEL, watch->fd, NULL);
	for (int i = 0; i < event_count; i++)
		if (events[i].data.ptr == watch)
			events[i].data.ptr = NULL;
}

void timer_stop(struct timer *timer)
{
	if (!timer->running)
		return;
	timer->running = false;
	for (struct timer **place = &timers; *place; place = &(*place)->next) {
		if (*place == timer) {
			*place = timer->next;
			return;
		}
	}
}

void timer_start(struct timer *timer, unsigned int milliseconds)
{
	struct timer **place = &timers;

	timer_stop(timer);
	timer->due = clock_now() + milliseconds;
	timer->turn = turn;
	timer->running = true;
	while (*place && (*place)->due <= timer->due)
		place = &(*place)->next;
	timer->next = *place;
	*place = timer;
}

void timer_start_within(struct timer *timer, unsigned int milliseconds)
{
	if (!timer->running || timer->due > clock_now() + milliseconds)
		timer_start(timer, milliseconds);
}

int timers_wait(void)
{
	uint64_t now = clock_now();

	if (!timers)
		return -1;
	return timers->due > now ? (int)(timers->due - now) : 0;
}

/* One that was started in this turn waits, or it could keep the loop. */
static void run_timers(void)
{
	uint64_t now = clock_now();

	while (timers && timers->due <= now && timers->turn != turn) {
		struct timer *timer = timers;

		timer_stop(timer);
		timer->expired(timer);
	}
}

int loop_turn(bool waits)
{
	turn++;
	event_count = epoll_wait(epoll_fd, events, EVENTS_A_TURN,
				 waits ? timers_wait() : 0);
	if (event_count < 0 && errno != EINTR)
		return -errno;
	for (int i = 0; i < event_count; i++) {
		struct watch *watch = events[i].data.ptr;

		if (watch)
			watch->ready(watch, events[i].events);
	}
	run_timers();
	return 0;
}

unsigned int backoff_next(struct backoff *backoff)
{
	unsigned int delay = backoff->delay;

	if (clock_now() - backoff->started_at >= HEALTHY_AFTER_MS)
		delay = 0;
	backoff->delay =
		delay ? MIN(2 * delay, BACKOFF_LONGEST_MS) : FIRST_DELAY_MS;
	return delay;
}
