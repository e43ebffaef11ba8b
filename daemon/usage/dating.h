/*
 * The time that usage is dated by. It is the clock's, but it does not follow a clock that
 * goes back: that would take a plan back to a month which is spent. No I/O.
 */
#ifndef DAEMON_USAGE_DATING_H
#define DAEMON_USAGE_DATING_H

#include <stdint.h>

/* A clock before 2020 has not been set. */
#define FIRST_TRUE_TIME 1577836800

/* What the history remembers of the clock, in seconds. A new one has zeros. */
struct dating {
	int64_t time; /* of the last save */
	int64_t jump; /* the last gap of more than a day between two saves */
	int64_t behind_since; /* what the clock read when it fell behind, or 0 */
};

enum clock_state {
	CLOCK_IS_FINE,
	CLOCK_IS_BEHIND, /* the time stays */
	CLOCK_WAS_WRONG, /* what was dated by it belongs to the present */
	CLOCK_IS_BELIEVED /* it has been behind for a day, and the time goes back to it */
};

/* Moves `dating` on to what the clock reads now. */
enum clock_state dating_follow(struct dating *dating, int64_t clock);

#endif
