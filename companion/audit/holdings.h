/* What in a table is a vendor's, and whether the rules would allow a vendor that. */
#ifndef COMPANION_AUDIT_HOLDINGS_H
#define COMPANION_AUDIT_HOLDINGS_H

#include "companion/audit/firewall.h"
#include "policy/rules/rule.h"

struct holdings {
	struct rule_file *files;
	struct firewall_table *table; /* after firewall_trace() */
};

/* `chain` may be NULL. */
bool holdings_have_chain(const struct holdings *holdings,
			 const struct firewall_chain *chain);

/* Of a rule in a platform chain. The kernel does not record who added it. */
bool holdings_have_rule(const struct holdings *holdings,
			const struct firewall_rule *rule);

bool holdings_rule_sees_all(const struct firewall_chain *chain,
			    const struct firewall_rule *rule);

/* Sets the fault of each of the vendor's rules that has one. Returns their number. */
size_t holdings_judge(const struct holdings *holdings);

#endif
