/* What the build fixed: the make variables of the same names. */
#ifndef LOAD_CONFIG_H
#define LOAD_CONFIG_H

#include "policy/rules/rule.h"

extern const char config_tooldir[];
extern const char config_ndc[];
extern const char config_netd_socket[];
extern const char config_dropindir[];
extern const char config_domains[];

/* RULES and EXTRA_RULES, as embed-rules compiled them. NULL if there are none. */
extern struct rule_file *const builtin_rules;

/* The same of rules/strict/. Only the companion and the soak test link it. */
extern struct rule_file *const strict_rules;

#endif
