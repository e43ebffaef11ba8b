/* The iptables rules that run the programs for totals and quotas, where hooks.h cannot. */
#ifndef DAEMON_TRAFFIC_RULES_H
#define DAEMON_TRAFFIC_RULES_H

#include "daemon/traffic/layout.h"

/* The programs' names, which their pins have too, by direction. */
extern const char *const rule_programs[2];

/* Both wait as xtables_lock() does. `folder` holds the pins. */
int rules_install(const char *folder, unsigned int milliseconds);
int rules_remove(unsigned int milliseconds);

#endif
