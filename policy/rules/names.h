/* Whose a name is, by the `interface`, `chain` and `reserved` lines. */
#ifndef POLICY_RULES_NAMES_H
#define POLICY_RULES_NAMES_H

#include "policy/rules/rule.h"

/*
 * Whether `name` is a vendor interface (well formed, listed and not reserved),
 * a vendor chain (well formed and listed) or reserved.
 */
enum match names_match(struct rule_file *files, enum name_set set,
		       const char *name);

#endif
