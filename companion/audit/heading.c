#include "companion/audit/heading.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

bool heading_is_section(const char *text)
{
	return *text == '-' && fnmatch("------ * ------", text, 0) == 0;
}

static bool matches(const char *pattern, const char *word)
{
	return fnmatch(pattern, word, FNM_EXTMATCH) == 0;
}

/* Only a short word is tried, since the pattern takes long on a long one. */
static bool is_list_option(const char *word)
{
	return strlen(word) < 16 &&
	       matches("@(-*([nvx])[LS]*([nvx])|--list*)", word);
}

static const char *find_table(const char *name)
{
	for (size_t i = 0; firewall_table_names[i]; i++)
		if (!strcmp(name, firewall_table_names[i]))
			return firewall_table_names[i];
	return NULL;
}

bool heading_read_command(const char *text, struct heading *heading)
{
	struct heading found = { .table = "filter" };
	bool lists = false, table_is_next = false, chain_may_be_next = false;
	char *copy, *rest, *word;

	if (!strstr(text, "tables"))
		return false;
	rest = copy = memory_copy(text);
	while ((word = strsep(&rest, " \t()'\"#$="))) {
		if (!*word)
			continue;
		if (table_is_next)
			found.table = find_table(word);
		table_is_next = matches("@(-t|--table)", word);
		if (matches("ip?(6)tables?(-legacy|-nft)", basename(word)))
			found.family = strstr(word, "ip6tables") ? FAMILY_IPV6
								 : FAMILY_IPV4;
		found.names_chain |=
			chain_may_be_next && isalpha((unsigned char)*word);
		chain_may_be_next = found.family && is_list_option(word);
		lists |= chain_may_be_next;
	}
	free(copy);
	if (lists)
		*heading = found;
	return lists;
}
