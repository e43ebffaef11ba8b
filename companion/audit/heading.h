/* What the line before a listing says of it: a bug report's heading, or a prompt. */
#ifndef COMPANION_AUDIT_HEADING_H
#define COMPANION_AUDIT_HEADING_H

#include "companion/audit/firewall.h"

struct heading {
	enum family family;
	const char *table; /* a constant; NULL if nothing names one */
	bool names_chain; /* the command lists only that chain */
};

/* Whether it starts or ends a section, as in "------ TITLE (COMMAND) ------". */
bool heading_is_section(const char *text);

/* False unless the line has a command of iptables or ip6tables that lists rules. */
bool heading_read_command(const char *text, struct heading *heading);

#endif
