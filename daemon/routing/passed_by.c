#include "daemon/routing/passed_by.h"

#include <linux/fib_rules.h>
#include <linux/rtnetlink.h>
#include <stdio.h>

#include "daemon/kernel/netlink.h"
#include "daemon/routing/plan.h"
#include "daemon/server/log.h"

/* Coming before these two is what a default network is for. */
static bool is_ordinary(const struct fib_rule *rule)
{
	return rule->table == RT_TABLE_MAIN || rule->table == RT_TABLE_DEFAULT;
}

void warn_if_passed_by(const struct host_rule *found)
{
	const struct fib_rule *rule = &found->rule;
	char table[sizeof(" (lookup 4294967295)")] = "";

	if (found->is_own || rule->priority < PRIORITY_OF_DEFAULT ||
	    is_ordinary(rule))
		return;
	if (rule->action == FR_ACT_TO_TBL)
		snprintf(table, sizeof(table), " (lookup %u)", rule->table);
	log_limited(
		"a default network passes by the host's IPv%d rule %u%s; give that rule a priority below 10000, or make its tunnel a VPN of the daemon",
		found->family == AF_INET ? 4 : 6, rule->priority, table);
}

void warn_of_rules_passed_by(void)
{
	struct array rules = ARRAY_OF(struct host_rule);
	int error = host_rules_list(AF_INET, &rules);

	if (!error)
		error = host_rules_list(AF_INET6, &rules);
	if (error)
		log_line("cannot list the host's rules: %s",
			 netlink_strerror(error));
	for (size_t i = 0; i < rules.count; i++)
		warn_if_passed_by(array_at(&rules, i));
	array_free(&rules);
}
