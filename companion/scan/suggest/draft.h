/* The narrowest rule that allows some refused commands. */
#ifndef COMPANION_SCAN_SUGGEST_DRAFT_H
#define COMPANION_SCAN_SUGGEST_DRAFT_H

#include "companion/scan/calls/finding.h"
#include "companion/scan/suggest/terms.h"

/* What would help a command that gets no rule. */
enum remedy {
	REMEDY_NONE,
	REMEDY_EXTENSION, /* an `extension` line */
	REMEDY_WAIT, /* -w in the command */
	REMEDY_BY_HAND /* a line that scan cannot write */
};

struct draft {
	struct terms terms;
	char *obstacle; /* why there is no rule, or NULL */
	enum remedy remedy;
	bool is_open; /* a gap gave one of its values */
	const struct draft
		*cover; /* another that allows all that it does, or NULL */
	struct strings warnings; /* where it reaches beyond the vendor's own */
	struct strings assumptions; /* about the values of its gaps */
	struct strings losses; /* what it gives up of the strict promise */
};

/* It finds the losses only if the rules are the strict ones. */
void draft_rule(struct draft *draft, struct rule_file *files,
		const struct finding *finding, bool is_strict);

/* Widens the first to allow both, if one rule can do so and allow nothing more. */
bool draft_merge(struct draft *draft, const struct draft *other);

/* Adds to each draft what lint would say of its reach, and sets its cover. */
void drafts_examine(struct draft *const *drafts, size_t count,
		    struct rule_file *files);

/* The `allow` line of a draft that has no obstacle, to free(). */
char *draft_text(const struct draft *draft, size_t number);

void draft_free(struct draft *draft);

#endif
