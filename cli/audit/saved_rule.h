/* A rule as iptables-save and `iptables -S` write it. */
#ifndef CLI_AUDIT_SAVED_RULE_H
#define CLI_AUDIT_SAVED_RULE_H

#include "cli/audit/firewall.h"

/* Adds the line's rule, and cuts the line up. Returns what is wrong, or NULL. */
const char *saved_rule_read(struct firewall_table *table, char *text);

#endif
