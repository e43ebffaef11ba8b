/* The part of accounting that outlasts a reboot: the history, plans and the data saver. */
#ifndef DAEMON_TRAFFIC_USAGE_USAGE_H
#define DAEMON_TRAFFIC_USAGE_USAGE_H

#include <stdint.h>

#include "daemon/server/feature.h"

/* It starts after the traffic feature, whose counters it reads. */
extern const struct feature usage_feature;

/* The rest is for that feature. Without --usage, none of it touches a file. */

void usage_save_soon(void);

/* These three wait for the disk, for at most a few seconds. */
int usage_save_now(void);
/* Does ledger_forget(), unless the uid's counts cannot be saved first. */
int usage_forget(uint32_t uid, bool only_tags);
/* After the chain `datasaver` has changed. */
void usage_keep_saver(void);

#endif
