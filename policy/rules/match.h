/* One request against the rules: which allows it, or which comes nearest. */
#ifndef POLICY_RULES_MATCH_H
#define POLICY_RULES_MATCH_H

#include "policy/request.h"
#include "policy/rules/rule.h"

/* A caller that meets every caller=, for a second check after the wrapper's. */
extern const char verdict_any_caller[];

/* Why a rule does not allow a request. */
struct miss {
	enum field field;
	bool failed; /* the pattern gave MATCH_FAILED */
	struct condition *condition; /* NULL: an unnamed guarded field */
	const struct value *value; /* NULL: the field lacks a value it needs */
};

/* The rule that allows a request or, with `miss`, comes nearest. */
struct nearest {
	const struct rule_file *file;
	/* NULL if no rule is for the subject and operation. */
	const struct rule *rule;
	/* The first miss. A lack of -w is here only if it is the only one. */
	struct miss miss;
	/* Another interface, which would do as well if it were a vendor's. */
	const struct value *other_interface;
};

/* Returns whether a rule allows the request. */
bool match_rules(struct nearest *nearest, struct rule_file *files,
		 const struct request *request);

/* The rest only help to word a refusal; they never change a verdict. */

/* Lists all that the rule has against the request, as far as there is room. */
size_t match_list_misses(struct rule_file *files, const struct request *request,
			 const struct rule *rule, struct miss *misses,
			 size_t room);

/* Whether the miss would remain if its value had no caveat. */
bool match_fails_without_caveat(struct rule_file *files,
				const struct miss *miss);

/* Whether a rule would allow the request with this operation, and perhaps -w. */
bool match_allows_op(struct rule_file *files, const struct request *request,
		     const char *op, bool with_wait);

/* Whether the miss is that of an iptables command without -w. */
bool miss_is_no_wait(const struct miss *miss);

#endif
