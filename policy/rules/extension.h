/*
 * A device's own iptables extensions, as the `extension` lines of rule files
 * declare them. SECURITY.md says what a wrong declaration can cost.
 */
#ifndef POLICY_RULES_EXTENSION_H
#define POLICY_RULES_EXTENSION_H

#include "policy/rules/rule.h"

#define EXTENSION_MAX_OPTIONS 64

/* "match" or "target". */
const char *extension_kind_name(enum extension_kind kind);

/*
 * These check the words of a declaration. They return what is wrong, in words
 * that read on from the bad word, or NULL.
 */
const char *extension_check_name(enum extension_kind kind, const char *name);
const char *extension_parse_option(const char *word,
				   struct iptables_option *option);

/* The number that the declaration of this option ends in. */
unsigned int extension_value_count(const struct iptables_option *option);

/* The first declaration of the name in the files before `end`, or NULL. */
const struct extension *extension_find(const struct rule_file *files,
				       const struct rule_file *end,
				       enum extension_kind kind,
				       const char *name);

#endif
