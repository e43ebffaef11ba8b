/* The decision that the wrapper, the companion and the daemon share. */
#ifndef POLICY_VERDICT_H
#define POLICY_VERDICT_H

#include "policy/request.h"
#include "policy/rules/rule.h"

enum outcome {
	OUTCOME_REFUSED,
	OUTCOME_ALLOWED,
	OUTCOME_BATCH /* not yet allowed: pass its input to batch_check() */
};

/* As large as a request: keep it off the stack. */
struct verdict {
	enum outcome outcome;
	const struct rule *rule; /* the one that allows the command, or NULL */
	/* What was judged, for a refusal to explain. It must outlive that. */
	bool judged;
	struct command command;
	struct rule_file *files;
	const char *caller;
	struct request request;
};

/* A refusal with no cause yet, for request_fail() to give it one. */
void verdict_init(struct verdict *verdict);

/*
 * Reads the command and matches it against the rules. `caller` is the SELinux
 * type of the calling process, or NULL; naming one never refuses more.
 */
enum outcome verdict_decide(struct verdict *verdict, struct rule_file *files,
			    const struct command *command, const char *caller);

/* Whether the command is allowed, or some rule could be written that allows it. */
bool verdict_is_allowable(const struct verdict *verdict);

#endif
