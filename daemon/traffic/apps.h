/* What is set for a uid: the firewall's lists, and its counter set. */
#ifndef DAEMON_TRAFFIC_APPS_H
#define DAEMON_TRAFFIC_APPS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/array.h"
#include "daemon/traffic/maps.h"

enum list_change {
	LIST_ADD,
	LIST_REMOVE,
	LIST_REPLACE,
};

/* Whether a chain lets only its listed uids through, or all but them. */
bool chain_is_allow_list(enum chain chain);
bool chain_is_enabled(const struct maps *maps, enum chain chain);
void chain_enable(struct maps *maps, enum chain chain, bool enabled);

/*
 * Packets meet the old list or the new one, never a mixture, even if the call
 * fails or the daemon is killed in it. -ENOSPC: there is no place for a uid.
 */
int chain_change(struct maps *maps, enum chain chain, enum list_change change,
		 const uint32_t *uids, size_t count);

/* The listed uids, ascending. The caller frees them. */
struct array chain_list(const struct maps *maps, enum chain chain);

int app_choose_set(struct maps *maps, uint32_t uid, enum counter_set set);

/* How many uids have anything set. */
size_t apps_count(const struct maps *maps);

#endif
