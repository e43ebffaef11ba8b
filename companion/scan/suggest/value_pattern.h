/* The narrowest pattern for one value of a refused request. */
#ifndef COMPANION_SCAN_SUGGEST_VALUE_PATTERN_H
#define COMPANION_SCAN_SUGGEST_VALUE_PATTERN_H

#include "companion/scan/calls/finding.h"

#define PATTERN_FOR_ANY ".*"

/*
 * One word of a rule file, to free(). It matches the value's constant parts, and
 * in the place of a gap what the field is known to hold: a number, an address, or a
 * vendor's name, as the set @interface or @chain. NULL if no pattern can match the value.
 */
char *value_pattern(const struct finding *finding, const struct value *value);

/* Adds a pattern that matches only that text. */
void value_pattern_add_literal(struct buffer *pattern, const char *text,
			       size_t length);

/* Whether a gap of an ip command decides between IPv4 and IPv6. */
bool value_has_open_family(const struct finding *finding);

/* Whether a gap went into the value. */
bool value_is_open(const struct finding *finding, const struct value *value);

#endif
