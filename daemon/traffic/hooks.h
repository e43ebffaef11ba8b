/* Runs the programs for totals and quotas from netfilter, outside any table. */
#ifndef DAEMON_TRAFFIC_HOOKS_H
#define DAEMON_TRAFFIC_HOOKS_H

#include "daemon/kernel/bpf/pins.h"

/* The maps have to be pinned by now. Logs why it returns false. */
bool hooks_attach(const struct pins *pins);
void hooks_detach(const struct pins *pins);

#endif
