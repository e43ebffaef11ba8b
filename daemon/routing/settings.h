/* What networks need of the host's settings, and of their interfaces'. */
#ifndef DAEMON_ROUTING_SETTINGS_H
#define DAEMON_ROUTING_SETTINGS_H

#include "daemon/kernel/links.h"
#include "daemon/model/state.h"

/* These two borrow and give back, so no changes may be open. */

/* For the interfaces that stored changes have added or removed. */
int settings_follow(struct changes changes);
int settings_sync(void);

/* Whether the link's group is due to be set or cleared. */
bool settings_group_is_wrong(const struct link *link);

#endif
