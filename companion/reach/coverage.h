/*
 * Whether a rule allows nothing, or nothing that another does not. An answer
 * of yes is certain; patterns too hard to compare give no.
 */
#ifndef COMPANION_REACH_COVERAGE_H
#define COMPANION_REACH_COVERAGE_H

#include "companion/memory.h"
#include "policy/rules/rule.h"

/* What is known of the patterns so far. `files` gives the name sets. */
struct coverage {
	struct rule_file *files;
	void *tree;
};

/* Some words that the pattern matches. They last as long as the coverage. */
const struct strings *coverage_examples(struct coverage *coverage,
					const struct pattern *pattern);

/* Whether `wide` matches all that `narrow` does. */
bool coverage_of_pattern(struct coverage *coverage, struct pattern *wide,
			 const struct pattern *narrow);

/* Whether `wide` allows all that `narrow` does. */
bool coverage_of_rule(struct coverage *coverage, const struct rule *wide,
		      const struct rule *narrow);

/* A condition that no request can meet along with the rule's others, or NULL. */
const struct condition *coverage_dead_end(struct coverage *coverage,
					  const struct rule *rule);

/* A word of the rule's `op` pattern that is no operation of its subject, or NULL. */
const char *coverage_unknown_op(struct coverage *coverage,
				const struct rule *rule,
				const struct condition *condition);

void coverage_free(struct coverage *coverage);

#endif
