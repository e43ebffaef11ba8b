/*
 * Questions to a compiled SELinux policy. Types, attributes and classes go by
 * their value, from 1; 0 is one that the policy lacks.
 */
#ifndef COMPANION_CONFORM_SEPOL_H
#define COMPANION_CONFORM_SEPOL_H

#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"

struct sepolicy;

/* An allow rule. Its source and target may be attributes. */
struct allow_rule {
	uint32_t source, target, class, permissions;
	bool conditional; /* under a boolean, in either state */
};

typedef void allow_rule_fn(void *context, const struct allow_rule *rule);

/* NULL, with the error printed, unless the file is a kernel policy. */
struct sepolicy *sepolicy_read(const char *path);
void sepolicy_free(struct sepolicy *policy);

uint32_t sepolicy_type(const struct sepolicy *policy, const char *name);
uint32_t sepolicy_class(const struct sepolicy *policy, const char *name);
const char *sepolicy_type_name(const struct sepolicy *policy, uint32_t type);

/* The permission's bit, or 0. */
uint32_t sepolicy_permission(const struct sepolicy *policy, uint32_t class,
			     const char *name);

/* Whether `set` is the type, or one of its attributes. */
bool sepolicy_is_in(const struct sepolicy *policy, uint32_t type, uint32_t set);

/* The first type above `after` that is in `set`, or in any if that is 0. */
uint32_t sepolicy_next_type(const struct sepolicy *policy, uint32_t after,
			    uint32_t set);

bool sepolicy_is_permissive(const struct sepolicy *policy, uint32_t type);

/* Visits each rule that gives some of the permissions, cut down to those. */
void sepolicy_each_allow(const struct sepolicy *policy, uint32_t class,
			 uint32_t permissions, allow_rule_fn *visit,
			 void *context);

/* Adds the rule as a .te file would have it. */
void sepolicy_add_rule(struct text *text, const struct sepolicy *policy,
		       const struct allow_rule *rule);

/* These two take the booleans as the file has them. */
bool sepolicy_allows(const struct sepolicy *policy, uint32_t source,
		     uint32_t target, const char *class,
		     const char *permission);
uint32_t sepolicy_domain_after_exec(const struct sepolicy *policy,
				    uint32_t domain, uint32_t executable);

#endif
