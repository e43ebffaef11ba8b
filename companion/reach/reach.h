/*
 * Where a rule reaches what is the platform's. lint asks this of the rules that
 * people write, and scan --suggest of those that it drafts.
 */
#ifndef COMPANION_REACH_REACH_H
#define COMPANION_REACH_REACH_H

#include "companion/reach/coverage.h"
#include "policy/request.h"

/* `kind` is one of lint's, such as "reserved" or "platform-chain". */
typedef void reach_fn(void *context, struct place place, const char *kind,
		      const char *message);

struct reach {
	struct coverage coverage;
	struct strings reserved; /* examples of the reserved names */
	reach_fn *report;
	void *context;
};

/* The patterns that it is asked about have to outlast it. */
void reach_init(struct reach *reach, struct rule_file *files, reach_fn *report,
		void *context);
void reach_free(struct reach *reach);

void reach_of_names(struct reach *reach, struct name_line *line);

/*
 * Reports where nothing in the rule holds it back. A rule that names one of the
 * platform's objects, and also says what may be done to it, is taken to mean that.
 */
void reach_of_rule(struct reach *reach, const struct rule *rule);

/*
 * value.c: the start of a sentence about one value, such as "it reaches the platform's
 * chain ", or NULL if the value is the vendor's or names nothing.
 */
const char *reach_of_value(struct rule_file *files, enum subject subject,
			   const struct value *value);

#endif
