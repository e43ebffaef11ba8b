#include "companion/audit/listing_limits.h"

#include <stdlib.h>
#include <string.h>

static bool has_table(const struct firewall *firewall, enum family family,
		      const char *name)
{
	for (size_t i = 0; i < firewall->table_count; i++)
		if (firewall->tables[i].family == family &&
		    !strcmp(firewall->tables[i].name, name))
			return true;
	return false;
}

static void find_absent_tables(const struct firewall *firewall,
			       struct strings *limits)
{
	struct buffer text = { 0 };

	for (enum family family = FAMILY_IPV4; family <= FAMILY_IPV6; family++)
		for (size_t i = 0; firewall_table_names[i]; i++) {
			const char *name = firewall_table_names[i];
			char *title;

			if (has_table(firewall, family, name))
				continue;
			title = firewall_title(family, name);
			buffer_add(
				&text,
				text.length
					? ", "
					: "a listing has one table, and none is known to be of ");
			buffer_add(&text, title);
			free(title);
		}
	if (text.length)
		strings_add(limits, buffer_take(&text));
}

void listing_limits_find(const struct firewall *firewall,
			 struct strings *limits)
{
	bool has_columns = false, has_commands = false, is_rounded = false;

	for (size_t i = 0; i < firewall->table_count; i++) {
		has_columns |= firewall->tables[i].source == SOURCE_COLUMNS;
		has_commands |= firewall->tables[i].source == SOURCE_COMMANDS;
		is_rounded |= firewall->tables[i].has_rounded_counters;
	}
	if (has_columns)
		strings_add(
			limits,
			memory_copy(
				"a listing from -L cannot show a rule's exact options, nor tell its matches from its target's options; iptables-save -c can"));
	if (is_rounded)
		strings_add(
			limits,
			memory_copy(
				"without -x, a listing rounds its counters"));
	if (has_columns || has_commands)
		find_absent_tables(firewall, limits);
}
