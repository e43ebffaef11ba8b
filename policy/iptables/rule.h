/* A rule's specification, option by option, into the request's fields. */
#ifndef POLICY_IPTABLES_RULE_H
#define POLICY_IPTABLES_RULE_H

#include "policy/iptables/scan.h"

/* Takes an extension's option, a base option that is IN_RULE, or -c. */
bool iptables_rule_add(struct iptables_scan *scan,
		       const struct iptables_given *given);

/*
 * Fails the request if `name` has a slash. iptables looks for a library named
 * after each protocol, target and new chain, and does not screen the name.
 */
bool iptables_screen_name(struct request *request, const char *name,
			  size_t word);

#endif
