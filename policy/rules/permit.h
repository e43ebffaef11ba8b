/* Whether the rules allow a request. Nothing else decides that. */
#ifndef POLICY_RULES_PERMIT_H
#define POLICY_RULES_PERMIT_H

#include "policy/request.h"
#include "policy/rules/rule.h"

/* A caller that meets every caller=, for a second check after the wrapper's. */
extern const char permit_any_caller[];

/* Returns the first rule that allows the request, or NULL. It must have no fault. */
const struct rule *permit(struct rule_file *files,
			  const struct request *request);

/* These are its steps, from which a refusal learns what went wrong. */

/* Whether the text is in the condition's name set, or matches its pattern. */
enum match permit_text(struct rule_file *files, struct condition *condition,
		       const char *text);

/* The guarded fields of the request on which the rule has no condition. */
field_set permit_unnamed_fields(const struct rule *rule,
				const struct request *request);

#endif
