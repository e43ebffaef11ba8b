/* The narrowest pattern for one value of a refused request. */
#ifndef COMPANION_SCAN_SUGGEST_VALUE_PATTERN_H
#define COMPANION_SCAN_SUGGEST_VALUE_PATTERN_H

#include "companion/scan/calls/finding.h"

#define PATTERN_FOR_ANY ".*"

/*
 * One word of a rule file, to free(). It matches the value's constant parts, and
 * anything in the place of a gap. NULL if no pattern can match the value.
 */
char *value_pattern(const struct finding *finding, const struct value *value);

/* Whether a gap went into the value. */
bool value_is_open(const struct finding *finding, const struct value *value);

#endif
