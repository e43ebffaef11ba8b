/* The narrowest rule that allows one refused command. */
#ifndef CLI_SCAN_DRAFT_H
#define CLI_SCAN_DRAFT_H

#include "cli/memory.h"
#include "cli/scan/finding.h"

struct draft {
	enum subject subject;
	struct strings ops;
	/* One of these two is set. */
	char *conditions; /* all but `op`, each after a space */
	char *obstacle; /* why no rule can allow the command */
	bool needs_extension; /* the obstacle is an extension that is not known */
	struct strings warnings; /* where it reaches beyond the vendor's own */
};

void draft_rule(struct draft *draft, struct rule_file *files,
		const struct finding *finding);

/* The `allow` line of a draft that has conditions, to free(). */
char *draft_text(const struct draft *draft, size_t number);

void draft_free(struct draft *draft);

#endif
