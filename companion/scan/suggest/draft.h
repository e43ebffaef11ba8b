/* The narrowest rule that allows one refused command. */
#ifndef COMPANION_SCAN_SUGGEST_DRAFT_H
#define COMPANION_SCAN_SUGGEST_DRAFT_H

#include "companion/memory.h"
#include "companion/scan/calls/finding.h"

/* What would help a command that gets no rule. */
enum remedy {
	REMEDY_NONE,
	REMEDY_EXTENSION, /* an `extension` line */
	REMEDY_WAIT /* -w in the command */
};

struct draft {
	enum subject subject;
	struct strings ops;
	char *conditions; /* all but `op`, each after a space */
	char *obstacle; /* why there is no rule, or NULL */
	enum remedy remedy;
	struct strings warnings; /* where it reaches beyond the vendor's own */
};

void draft_rule(struct draft *draft, struct rule_file *files,
		const struct finding *finding);

/* Adds to each draft what lint would say of its reach. */
void drafts_examine(struct draft *const *drafts, size_t count,
		    struct rule_file *files);

/* The `allow` line of a draft that has conditions, to free(). */
char *draft_text(const struct draft *draft, size_t number);

void draft_free(struct draft *draft);

#endif
