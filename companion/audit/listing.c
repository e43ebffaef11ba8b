#include "companion/audit/listing.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "companion/audit/saved_rule.h"

#define BLANKS " \t"

/* A listing has the built-in chains first, in this order. */
enum {
	PREROUTING = 1,
	INPUT = 2,
	FORWARD = 4,
	OUTPUT = 8,
	POSTROUTING = 16
};

static unsigned int builtin_bit(const char *name)
{
	static const char *const names[] = { "PREROUTING",  "INPUT",
					     "FORWARD",	    "OUTPUT",
					     "POSTROUTING", NULL };

	for (size_t i = 0; names[i]; i++)
		if (!strcmp(name, names[i]))
			return 1U << i;
	return 0;
}

/* The table security has filter's chains, and is too rare to guess. */
static const char *table_with(unsigned int builtins)
{
	switch (builtins) {
	case INPUT | FORWARD | OUTPUT:
		return "filter";
	case PREROUTING | OUTPUT:
		return "raw";
	case PREROUTING | OUTPUT | POSTROUTING:
	case PREROUTING | INPUT | OUTPUT | POSTROUTING:
		return "nat";
	case PREROUTING | INPUT | FORWARD | OUTPUT | POSTROUTING:
		return "mangle";
	default:
		return NULL;
	}
}

static void note_flaw(struct firewall_table *table, const char *flaw)
{
	if (!table->flaw)
		table->flaw = flaw;
}

/* The names of targets have no small letters. */
static bool names_a_chain(const char *target)
{
	while (target && *target && !islower((unsigned char)*target))
		target++;
	return target && *target;
}

static void add_unlisted_chains(struct firewall_table *table)
{
	for (size_t i = 0; i < table->chain_count; i++)
		for (size_t k = 0; k < table->chains[i]->rule_count; k++) {
			char *target = table->chains[i]->rules[k].target;

			if (!names_a_chain(target) ||
			    firewall_find_chain(table, target))
				continue;
			firewall_add_chain(table, target)->is_unlisted = true;
			note_flaw(table,
				  "jumps to a chain that it does not list");
		}
}

/* Without the titles, no row of the chain could be read. */
static void end_chain(struct listing *listing)
{
	if (listing->chain && !listing->has_columns)
		note_flaw(listing->table,
			  "has a chain without the columns' titles");
	listing->chain = NULL;
	listing->has_columns = false;
}

void listing_end(struct listing *listing)
{
	struct firewall_table *table = listing->table;
	const char *name = listing->heading.table;

	if (!table)
		return;
	if (!name)
		name = table_with(listing->builtins);
	if (!name || !listing->builtins || listing->heading.names_chain)
		note_flaw(table, "has only some of its table's chains");
	end_chain(listing);
	add_unlisted_chains(table);
	free(table->name);
	table->name = memory_copy(name ? name : UNNAMED_TABLE);
	*listing = (struct listing){ .firewall = listing->firewall };
}

/* Nothing parts two listings but that the chains start again. */
static bool starts_again(const struct listing *listing, char *name,
			 unsigned int bit)
{
	if (bit)
		return listing->has_own_chain || listing->builtins >= bit;
	return firewall_find_chain(listing->table, name);
}

static struct firewall_chain *declare_chain(struct listing *listing, char *text,
					    enum source source)
{
	char *name = strsep(&text, BLANKS);
	unsigned int bit = builtin_bit(name);
	struct firewall_chain *chain;

	end_chain(listing);
	if (listing->table && (listing->table->source != source ||
			       starts_again(listing, name, bit)))
		listing_end(listing);
	if (!listing->table)
		listing->table = firewall_add_table(
			listing->firewall, listing->heading.family, "");
	listing->table->source = source;
	listing->builtins |= bit;
	listing->has_own_chain |= !bit;
	chain = firewall_add_chain(listing->table, name);
	chain->builtin = bit;
	return chain;
}

static bool read_row(struct listing *listing, const char *line)
{
	const char *text = line + strspn(line, BLANKS);

	if (!listing->has_columns) {
		listing->has_columns =
			listed_rule_read_columns(text, &listing->columns);
		if (listing->has_columns && !listing->columns.verbose)
			note_flaw(
				listing->table,
				"was made without -v, so it shows no interfaces");
		return listing->has_columns;
	}
	if (listed_rule_read(listing->table, listing->chain, listing->columns,
			     line))
		return true;
	if (isdigit((unsigned char)*text))
		note_flaw(listing->table, "has a row that is cut short");
	return false;
}

static bool is_chain_heading(const char *text)
{
	return fnmatch("Chain * (policy *)", text, 0) == 0 ||
	       fnmatch("Chain * (* references)", text, 0) == 0;
}

static bool is_declaration(const char *text)
{
	return fnmatch("-P [A-Z]* [AD][CR][CO]*", text, 0) == 0 ||
	       (!strncmp(text, "-N ", 3) && !strpbrk(text + 3, BLANKS));
}

bool listing_read_line(struct listing *listing, char *line)
{
	char *text = line + strspn(line, BLANKS);

	if (*text == 'C' && is_chain_heading(text)) {
		listing->chain = declare_chain(listing, text + strlen("Chain "),
					       SOURCE_COLUMNS);
	} else if (*text == '-' && is_declaration(text)) {
		declare_chain(listing, text + strlen("-N "), SOURCE_COMMANDS);
	} else if (listing->chain) {
		return read_row(listing, line);
	} else if (listing->table && !strncmp(text, "-A ", 3)) {
		if (saved_rule_read(listing->table, text))
			note_flaw(listing->table,
				  "adds to a chain that it does not declare");
	} else {
		return false;
	}
	return true;
}
