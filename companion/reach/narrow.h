/* What the conditions of a rule demand. A pattern for everything demands nothing. */
#ifndef COMPANION_REACH_NARROW_H
#define COMPANION_REACH_NARROW_H

#include "policy/rules/rule.h"

bool condition_needs_value(const struct condition *condition);

/* Whether it lets through values that have nothing in common, as .* and .+ do. */
bool condition_is_wide(struct condition *condition);

/* Whether the rule needs the field to be there. */
bool rule_needs(const struct rule *rule, enum field field);

/* Whether it has a condition on the field that is not wide. */
bool rule_bounds(const struct rule *rule, enum field field);

/* Both of those. */
bool rule_narrows(const struct rule *rule, enum field field);

/* Whether a request could have this as the field's one value. */
bool rule_admits(const struct rule *rule, enum field field, const char *value);

/* The first of the values, up to a NULL, that the rule admits; or NULL. */
const char *rule_admits_one(const struct rule *rule, enum field field,
			    const char *const *values);

/* The place of the rule's first condition on the field, or else the rule's own. */
struct place rule_place_of(const struct rule *rule, enum field field);

#endif
