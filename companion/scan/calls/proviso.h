/* What a command's gaps have to hold, for a rule to allow it. */
#ifndef COMPANION_SCAN_CALLS_PROVISO_H
#define COMPANION_SCAN_CALLS_PROVISO_H

#include "companion/scan/calls/finding.h"

/* Adds them to a finding with gaps. The verdict is on its stand-ins. */
void provisos_find(struct finding *finding, const struct verdict *verdict,
		   const struct rule *rule);
void provisos_free(struct finding *finding);

/* How a sentence refers to `name`, which is the word or its gap. It is to free(). */
char *proviso_subject(const struct command *command, size_t word,
		      const char *name);

#endif
