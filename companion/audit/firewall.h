/* The firewall's tables, from the kernel or a file, as far as audit needs them. */
#ifndef COMPANION_AUDIT_FIREWALL_H
#define COMPANION_AUDIT_FIREWALL_H

#include <stdbool.h>
#include <stdint.h>

#include "companion/memory.h"

enum family {
	FAMILY_UNKNOWN, /* a dump that does not say */
	FAMILY_IPV4,
	FAMILY_IPV6
};

enum source {
	SOURCE_WHOLE, /* the kernel or a dump */
	SOURCE_COLUMNS, /* iptables -L */
	SOURCE_COMMANDS /* iptables -S */
};

struct counters {
	bool known;
	uint64_t packets, bytes;
};

struct firewall_rule {
	char *text; /* what follows -A CHAIN */
	size_t options_length; /* the rest of the text is a listing's own words */
	char *in, *out; /* NULL if absent or negated */
	char *target; /* after -j or -g, or NULL */
	bool conditional; /* it has a match, other than a comment */
	struct counters counters;
	char *fault; /* from holdings_judge(), or NULL */
};

struct firewall_chain {
	char *name;
	bool builtin;
	bool is_unlisted; /* a listing jumps to it, and does not have it */
	struct firewall_rule *rules;
	size_t rule_count;
	/* These are set by firewall_trace(). */
	bool reached; /* some path of jumps leads here from a built-in chain */
	bool sees_all; /* one with no condition on it */
	size_t references;
};

struct firewall_table {
	enum family family;
	char *name;
	struct firewall_chain **chains;
	size_t chain_count;
	void *by_name;
	enum source source;
	bool has_rounded_counters;
	const char
		*flaw; /* a constant that says what a listing lacks, or NULL */
};

/* All zeros is an empty one. */
struct firewall {
	struct firewall_table *tables;
	size_t table_count;
	struct strings missing; /* each says what is not included, and why */
};

/* The list ends with NULL. */
extern const char *const firewall_table_names[];

/* As in "IPv4 filter". It is to free(). */
char *firewall_title(enum family family, const char *name);

struct firewall_table *firewall_add_table(struct firewall *firewall,
					  enum family family, const char *name);

/* This leaves an empty table behind. */
void firewall_move_table(struct firewall *to, struct firewall_table *table);

/* Takes the family from an address, if it is not known yet. A name says nothing. */
void firewall_guess_family(struct firewall_table *table, const char *address);

/* Adds the chain if the table lacks it. */
struct firewall_chain *firewall_add_chain(struct firewall_table *table,
					  const char *name);

/* NULL if there is none, or `name` is NULL. */
struct firewall_chain *firewall_find_chain(const struct firewall_table *table,
					   char *name);

void firewall_trace(struct firewall_table *table);
void firewall_free(struct firewall *firewall);

/* These add tables. They report why they return false. */
bool firewall_read_file(struct firewall *firewall, const char *path);
bool firewall_read_kernel(struct firewall *firewall);

#endif
