/* One call, from the verdict to the judgement of what it did. */
#ifndef SOAK_TRIAL_H
#define SOAK_TRIAL_H

#include "policy/request.h"
#include "tests/soak/stage.h"

struct trial {
	int status; /* from wait() */
	bool changed; /* something of the vendor's */
	char escape[128]; /* what it did out of bounds, or empty */
};

/*
 * The wrapper's verdict, from the same code and rules, in this process. With
 * packets, it is also false for a call that could send them in a loop.
 */
bool trial_allows(const struct call *call);

/* What the wrapper read in that call, if it is no batch. */
const struct request *trial_reading(void);

/* Starts again from the platform's state. */
void trial_reset(enum back_end back_end);

/* Runs a call that is allowed. */
struct trial trial_run(const struct call *call, enum route route);

#endif
