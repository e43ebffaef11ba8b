#include "companion/reach/platform.h"

#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/net_id.h"
#include "policy/rules/names.h"

/* Android's local_network, legacy_network and legacy_system. */
#define FIRST_FIXED_TABLE 97
#define LAST_FIXED_TABLE 99
#define DUMMY_NETWORK 51

const char *const platform_chains[] = {
	"INPUT",
	"OUTPUT",
	"FORWARD",
	"PREROUTING",
	"POSTROUTING",
	"bw_INPUT",
	"bw_penalty_box",
	"fw_INPUT",
	"fw_dozable",
	"st_OUTPUT",
	"clat_raw_PREROUTING",
	"connmark_mangle_INPUT",
	"idletimer_raw_PREROUTING",
	"natctrl_FORWARD",
	"routectrl_mangle_INPUT",
	"tetherctrl_FORWARD",
	"wakeupctrl_mangle_INPUT",
	NULL,
};

bool platform_owns_chain(const char *name)
{
	/* Up to and with the first `_`, or the whole name. */
	for (const char *const *chain = platform_chains; *chain; chain++)
		if (strncmp(name, *chain, strcspn(*chain, "_") + 1) == 0)
			return true;
	return false;
}

bool platform_hooks_chain(const char *name)
{
	return fnmatch("oem_@(in|out|fwd|mangle_post|nat_pre)", name,
		       FNM_EXTMATCH) == 0;
}

bool platform_has_rules_for_all_in(const char *name)
{
	return fnmatch("@(bw|clat|idletimer|natctrl|routectrl|tetherctrl|wakeupctrl)_*",
		       name, FNM_EXTMATCH) == 0;
}

bool platform_names_vendor_interfaces(struct rule_file *files, const char *name)
{
	char first[32];

	snprintf(first, sizeof(first), "%.*s%s", (int)strcspn(name, "+"), name,
		 strchr(name, '+') ? "0" : "");
	return names_match(files, SET_INTERFACE, first) == MATCH_YES;
}

/* netd numbers its other tables by interface, so any number may be one too. */
bool platform_owns_table(const char *table)
{
	char *end;
	unsigned long number = strtoul(table, &end, 10);

	return *end ||
	       (number >= FIRST_FIXED_TABLE && number <= LAST_FIXED_TABLE);
}

bool platform_owns_network(const char *net_id)
{
	uint32_t id = net_id_parse(net_id);

	return id == DUMMY_NETWORK || (id >= NET_ID_LOCAL && id <= NET_ID_MAX);
}
