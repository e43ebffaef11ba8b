#include "daemon/usage/dating.h"

#include <stdbool.h>
#include <stdlib.h>

#define DAY 86400
/* A step back of up to this much is an ordinary correction, and worth no word. */
#define SLACK 60

static enum clock_state go_on(struct dating *dating, int64_t clock)
{
	bool was_unset = dating->time && dating->time < FIRST_TRUE_TIME;

	if (dating->time >= FIRST_TRUE_TIME && clock - dating->time > DAY)
		dating->jump = clock - dating->time;
	if (clock > dating->time)
		dating->time = clock;
	dating->behind_since = 0;
	return was_unset && clock >= FIRST_TRUE_TIME ? CLOCK_WAS_WRONG
						     : CLOCK_IS_FINE;
}

enum clock_state dating_follow(struct dating *dating, int64_t clock)
{
	int64_t lag = dating->time - clock;

	if (lag <= SLACK)
		return go_on(dating, clock);
	if (clock < FIRST_TRUE_TIME)
		return CLOCK_IS_BEHIND;
	if (lag > DAY && llabs(lag - dating->jump) < DAY) {
		*dating = (struct dating){ .time = clock };
		return CLOCK_WAS_WRONG;
	}
	if (!dating->behind_since || clock < dating->behind_since)
		dating->behind_since = clock;
	if (clock - dating->behind_since < DAY)
		return CLOCK_IS_BEHIND;
	*dating = (struct dating){ .time = clock };
	return CLOCK_IS_BELIEVED;
}
