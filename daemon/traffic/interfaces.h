/* Which name each link is counted under, and the names' quotas. */
#ifndef DAEMON_TRAFFIC_INTERFACES_H
#define DAEMON_TRAFFIC_INTERFACES_H

#include <net/if.h>
#include <stdbool.h>
#include <stdint.h>

#include "daemon/traffic/maps.h"

/* For a link that is new or has changed, and for all that there are. */
int interfaces_notice(struct maps *maps, uint32_t index, const char *name);
int interfaces_notice_all(struct maps *maps);

/* Says of each interface whether it is metered, for the data saver. */
void interfaces_note_costs(struct maps *maps);

/* Finds or makes the slot of an interface that is to get a limit. */
int interface_claim(struct maps *maps, const char *name, uint32_t *slot);

/* Its total, in both directions. */
uint64_t interface_bytes(const struct maps *maps, uint32_t slot);

/* A slot's name; else "#INDEX" for a link that went unseen, or "(other)". */
void interface_label(const struct maps *maps, uint32_t slot,
		     char label[IF_NAMESIZE]);

/* Like the label, this also takes the slot of a link that went unseen at first. */
bool interface_is_translator(const struct maps *maps, uint32_t slot);

/* The interface need not exist yet. The last two give -ENOENT for no quota. */
int quota_set(struct maps *maps, const char *name, int64_t bytes);
int quota_get(const struct maps *maps, const char *name, int64_t *bytes_left);
int quota_remove(struct maps *maps, const char *name);

/* Whether its quota or its plan is spent, or that of the link which carries it. */
bool interface_is_closed(const struct maps *maps, uint32_t slot);

/* The slot's name, once for each quota that is spent; otherwise NULL. */
const char *quota_take_alert(struct maps *maps, uint32_t slot);

#endif
