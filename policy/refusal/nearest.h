/* The rule that comes nearest to allowing a refused request, and what it lacks. */
#ifndef POLICY_REFUSAL_NEAREST_H
#define POLICY_REFUSAL_NEAREST_H

#include "policy/verdict.h"

/* Why a rule does not allow a request. */
struct miss {
	enum field field;
	bool failed; /* the pattern gave MATCH_FAILED */
	struct condition *condition; /* NULL: an unnamed guarded field */
	const struct value *value; /* NULL: the field lacks a value it needs */
};

struct nearest {
	/* NULL if no rule is for the subject and operation. */
	const struct rule *rule;
	/* The first miss. A lack of -w is here only if it is the only one. */
	struct miss miss;
	/* Another interface, which would do as well if it were a vendor's. */
	const struct value *other_interface;
};

/* It has the rule that allowed the command, and none after a fault or a batch. */
struct nearest nearest_find(const struct verdict *verdict);

/* The index of the word at fault in a refusal, or NO_WORD. */
size_t nearest_word(const struct verdict *verdict);

/* Lists all that the rule has against the request, as far as there is room. */
size_t nearest_list_misses(const struct verdict *verdict,
			   const struct rule *rule, struct miss *misses,
			   size_t room);

/* Whether a rule would allow the request with this operation, and perhaps -w. */
bool nearest_allows_op(const struct verdict *verdict, const char *op,
		       bool with_wait);

/* Whether the miss is that of an iptables command without -w. */
bool miss_is_no_wait(const struct miss *miss);

#endif
