/* Warns of other programs' rules that the default network comes before. */
#ifndef DAEMON_ROUTING_PASSED_BY_H
#define DAEMON_ROUTING_PASSED_BY_H

#include "daemon/kernel/rules.h"

void warn_if_passed_by(const struct host_rule *found);

/* For each rule that the kernel has. */
void warn_of_rules_passed_by(void);

#endif
