/* Whose a name is, by lines such as `interface` and `reserved`. */
#ifndef POLICY_RULES_NAMES_H
#define POLICY_RULES_NAMES_H

#include "policy/rules/rule.h"

/*
 * Whether a line of the set lists the name. A vendor interface or chain must also
 * be well formed, and not reserved.
 */
enum match names_match(struct rule_file *files, enum name_set set,
		       const char *name);

#endif
