/* The conformance checks that run an implementation. */
#ifndef COMPANION_CONFORM_BEHAVIOUR_H
#define COMPANION_CONFORM_BEHAVIOUR_H

#include "companion/conform/report.h"

/*
 * Sends the tables of commands through the symlinks in `folder`, from inside the
 * sandbox. Without `strict`, the second table is optional. The third is sent only
 * with `strict_rules`, which also requires the second.
 */
void conform_behaviour(struct conformance *report, int folder, bool strict,
		       bool strict_rules);

#endif
