#ifndef SOAK_SHRINK_H
#define SOAK_SHRINK_H

#include "tests/soak/trial.h"

/*
 * `calls` ran in this order from the platform's state, and the last one was an
 * `escape`. Drops every call, line and word that it does not need, tries what
 * is left through the wrapper, and prints it. Uses up `calls` and the stage.
 */
void shrink_and_report(struct call *calls, size_t count, enum back_end back_end,
		       const char *escape);

#endif
