/* The chain that marks each incoming packet for its interface's network. */
#ifndef NETD_ROUTING_MARKS_H
#define NETD_ROUTING_MARKS_H

#include "base/array.h"

/* Whether these marks of plan_marks() differ from the last that were written. */
bool marks_differ(const struct array *marks);

/* With the xtables lock held: writes the chain. It may swap the array's items. */
int marks_write(struct array *marks);

/* Writes the chain if it may differ from the plan. It does not wait for the lock. */
int marks_sync(void);

/* Someone else may have changed the chain, so the next sync writes it. */
void marks_forget(void);

/* Removes the chain. It waits as xtables_lock() does. */
int marks_remove(unsigned int wait_milliseconds);

#endif
