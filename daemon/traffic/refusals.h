/*
 * An nf_tables table that refuses new connections by an interface whose quota or
 * plan is spent. The BPF programs can only drop, which leaves a program waiting. The quota
 * holds without the table, so a failure here is only logged and tried again.
 */
#ifndef DAEMON_TRAFFIC_REFUSALS_H
#define DAEMON_TRAFFIC_REFUSALS_H

#include "daemon/traffic/maps.h"

/* The maps stay in place. While they are closed, there is no table. */
int refusals_start(const struct maps *in_use);

/* Writes the table anew. */
void refusals_sync(void);

/* After a quota was set or removed. */
void refusals_change(void);

#endif
