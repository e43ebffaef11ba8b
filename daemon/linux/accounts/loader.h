/* What the loader of the counting programs takes from the files beside it. */
#ifndef DAEMON_LINUX_ACCOUNTS_LOADER_H
#define DAEMON_LINUX_ACCOUNTS_LOADER_H

#include "daemon/linux/bpf/pins.h"

/* These log the first thing that is missing, with the option that provides it. */
bool kernel_supports_traffic(void);
bool kernel_supports_rules(void);

/* Runs the programs for totals and quotas from netfilter, outside any table. */
bool hooks_attach(const struct pins *pins);
void hooks_detach(const struct pins *pins);

/* Where that fails, iptables' rules run these, by direction. Their pins have the same names. */
extern const char *const rule_programs[2];

/* Both wait as xtables_lock() does. `folder` holds the pins. */
int rules_install(const char *folder, unsigned int milliseconds);
int rules_remove(unsigned int milliseconds);

#endif
