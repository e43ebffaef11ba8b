/* A rule as iptables-save and `iptables -S` write it. */
#ifndef COMPANION_AUDIT_SAVED_RULE_H
#define COMPANION_AUDIT_SAVED_RULE_H

#include "companion/audit/firewall.h"

/* Adds the line's rule, and cuts the line up. Returns what is wrong, or NULL. */
const char *saved_rule_read(struct firewall_table *table, char *text);

/* Adds the words of a rule's options, and spoils the text. */
void saved_rule_split(char *text, struct strings *words);

#endif
