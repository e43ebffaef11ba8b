/* What the map of users should hold, given the state. No I/O. */
#ifndef DAEMON_MARKING_PLAN_H
#define DAEMON_MARKING_PLAN_H

#include "base/array.h"
#include "daemon/marking/layout.h"

/* It has no padding, so its bytes compare. */
struct user_entry {
	struct user_prefix prefix;
	struct user_marks marks;
};

/* Both order by the prefix first. */
int user_entry_compare(const void *a, const void *b);
int user_prefix_compare(const void *a, const void *b);

/* Fills an empty array with entries that do not overlap, and sorts it. */
void plan_users(struct array *entries);

#endif
