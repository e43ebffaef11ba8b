/* `uplink ...`, and the facts that it shares with --uplink. */
#ifndef DAEMON_UPLINKS_COMMANDS_H
#define DAEMON_UPLINKS_COMMANDS_H

#include "daemon/model/fact.h"
#include "daemon/server/feature.h"

extern const struct handler uplink_handlers[];

/* Makes the network if need be. A lower rank is better. */
int uplink_add(uint32_t net_id, const char *interface, uint32_t rank,
	       const char *origin);

bool is_probe_url(const char *word);
bool parse_probe_seconds(const char *word, uint32_t *seconds);

#endif
