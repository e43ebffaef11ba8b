/* The output of `iptables -L` and `iptables -S`, line by line, among other text. */
#ifndef COMPANION_AUDIT_LISTING_H
#define COMPANION_AUDIT_LISTING_H

#include "companion/audit/heading.h"
#include "companion/audit/listed_rule.h"

#define UNNAMED_TABLE "(unknown)"

/* All zeros, with a firewall, is the state before the first line. */
struct listing {
	struct firewall *firewall;
	struct heading heading; /* for the next table */
	struct firewall_table *table; /* the open one, or NULL */
	unsigned int builtins; /* a bit for each that it has */
	bool has_own_chain;
	struct firewall_chain *chain; /* whose rows come now, or NULL */
	struct columns columns;
	bool has_columns;
};

/* Takes a line without trailing blanks, and cuts it up. False if it is none of ours. */
bool listing_read_line(struct listing *listing, char *line);

/* Ends the open table, if there is one. */
void listing_end(struct listing *listing);

#endif
