#include "daemon/server/backoff.h"

#include "daemon/server/loop.h"

#define HEALTHY_AFTER_MS 1000
#define FIRST_DELAY_MS 10

unsigned int backoff_next(struct backoff *backoff)
{
	unsigned int delay = backoff->delay;

	if (loop_now() - backoff->started_at >= HEALTHY_AFTER_MS)
		delay = 0;
	backoff->delay = delay ? 2 * delay : FIRST_DELAY_MS;
	if (backoff->delay > BACKOFF_LONGEST_MS)
		backoff->delay = BACKOFF_LONGEST_MS;
	return delay;
}
