/* The decision that the wrapper, the companion and the daemon share. */
#ifndef POLICY_VERDICT_H
#define POLICY_VERDICT_H

#include "policy/request.h"
#include "policy/rule.h"

enum outcome {
	OUTCOME_REFUSED,
	OUTCOME_ALLOWED,
	OUTCOME_BATCH /* not yet allowed: pass its input to batch_check() */
};

/* Why a rule does not allow a request. */
struct miss {
	enum field field;
	const struct condition *condition; /* NULL: an unnamed guarded field */
	const struct value *value; /* NULL: the field lacks a value it needs */
	bool failed; /* the pattern gave MATCH_FAILED */
};

/* As large as a request: keep it off the stack. */
struct verdict {
	enum outcome outcome;
	/*
	 * The rule that allows the request or, with `miss`, comes nearest. NULL
	 * if the request has a fault or no rule speaks of its subject.
	 */
	const struct rule_file *file;
	const struct rule *rule;
	struct miss miss;
	struct request request;
};

/* A caller that meets every caller=, for a second check after the wrapper's. */
extern const char verdict_any_caller[];

/* A refusal with no cause yet, for request_fail() to give it one. */
void verdict_init(struct verdict *verdict);

/*
 * Reads the command and matches it against the rules. `caller` is the SELinux
 * type of the calling process, or NULL; naming one never refuses more.
 */
enum outcome verdict_decide(struct verdict *verdict, struct rule_file *files,
			    const struct command *command, const char *caller);

/* The index of the word at fault in a refusal, or NO_WORD. */
size_t verdict_word(const struct verdict *verdict);

#endif
