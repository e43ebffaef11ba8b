/* A rule as a row of `iptables -L`, with or without -n, -v, -x and --line-numbers. */
#ifndef COMPANION_AUDIT_LISTED_RULE_H
#define COMPANION_AUDIT_LISTED_RULE_H

#include "companion/audit/firewall.h"

struct columns {
	bool numbered;
	bool verbose; /* it has counters and interfaces */
};

/* False if the line is not the columns' titles. */
bool listed_rule_read_columns(const char *text, struct columns *columns);

/* Takes a line with its leading blanks. False if it is no row. */
bool listed_rule_read(struct firewall_table *table,
		      struct firewall_chain *chain, struct columns columns,
		      const char *text);

#endif
