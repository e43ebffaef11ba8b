#include "companion/audit/dump.h"

#include <fnmatch.h>
#include <string.h>

#include "companion/audit/saved_rule.h"

#define BLANKS " \t"

static const char *read_chain(struct firewall_table *table, char *text)
{
	const char *name = strsep(&text, BLANKS);

	if (!text)
		return "declares a chain without a policy";
	firewall_add_chain(table, name)->builtin =
		text[strspn(text, BLANKS)] != '-';
	return NULL;
}

static bool is_table_heading(const char *text)
{
	for (size_t i = 0; *text == '*' && firewall_table_names[i]; i++)
		if (strcmp(text + 1, firewall_table_names[i]) == 0)
			return true;
	return false;
}

/* The nft back end's iptables-save says when it leaves something out. */
static void read_comment(struct dump *dump, const char *text)
{
	const char *lack = NULL;

	if (strncmp(text, DUMP_HEADING, strlen(DUMP_HEADING)) == 0)
		dump->family = strstr(text, "ip6tables")  ? FAMILY_IPV6
			       : strstr(text, "iptables") ? FAMILY_IPV4
							  : FAMILY_UNKNOWN;
	else if (strstr(text, "tables-legacy tables present"))
		lack = " leaves out the legacy back end's tables; save those with iptables-legacy-save -c and ip6tables-legacy-save -c";
	else if (strstr(text, "is incompatible, use 'nft' tool") ||
		 strstr(text, "contains incompatible base-chains"))
		lack = " leaves out a table that only nft can show; see nft list ruleset";
	if (lack)
		strings_add_once(&dump->firewall->missing,
				 memory_join(dump->lines->name, lack, ""));
}

static void read_between_tables(struct dump *dump, const char *text)
{
	const char *lack = NULL;

	if (fnmatch("*tables*-save*: *", text, 0) == 0)
		lack = " has an error of iptables-save, so some tables are missing";
	else if (dump->follows_table &&
		 fnmatch("?(\\[*\\] )-A *", text, FNM_EXTMATCH) == 0)
		lack = " has a rule after its table's COMMIT";
	if (lack)
		strings_add_once(&dump->firewall->missing,
				 memory_join(dump->lines->name, lack, ""));
	dump->follows_table &= !*text;
	if (is_table_heading(text))
		dump->table = firewall_add_table(dump->firewall, dump->family,
						 text + 1);
	dump->table_line = dump->lines->number;
}

void dump_read_line(struct dump *dump, char *text)
{
	const char *error = NULL;

	if (*text == '#') {
		read_comment(dump, text);
	} else if (!dump->table) {
		read_between_tables(dump, text);
	} else if (strcmp(text, "COMMIT") == 0) {
		dump->table = NULL;
		dump->follows_table = true;
	} else if (*text == ':') {
		error = read_chain(dump->table, text + 1);
	} else if (*text) {
		error = saved_rule_read(dump->table, text);
	}
	if (error)
		lines_fail(dump->lines, dump->lines->number, error);
}

void dump_end(struct dump *dump)
{
	if (!dump->lines->failed && dump->table)
		lines_fail(dump->lines, dump->table_line,
			   "this table has no COMMIT; is the dump cut off?");
}
