/*
 * The plans in force. The kernel closes an interface at its cap, with or without the
 * daemon. It tells the daemon at the warning and after each twentieth of the cap, so that
 * the history is saved then.
 */
#ifndef DAEMON_TRAFFIC_USAGE_PLANS_H
#define DAEMON_TRAFFIC_USAGE_PLANS_H

#include "daemon/server/call.h"
#include "daemon/traffic/usage/store.h"

/* Takes in the plans of a task that is done, and sets their limits. */
void plans_follow(struct maps *maps, const struct task *task);

/* Removes the limits that an earlier daemon has set, and logs each. */
void plans_lift(struct maps *maps);

/* A row for each. */
void plans_show(const struct maps *maps, struct call *call);

#endif
