/* The words that the grammars know, taken from their own tables. */
#ifndef COMPANION_FIELDS_KNOWN_H
#define COMPANION_FIELDS_KNOWN_H

#include "companion/memory.h"
#include "policy/subject.h"

/* Each of these adds to `words`. */

/* Adds nothing if no table lists the field's values. */
void known_values(struct strings *words, enum subject subject,
		  enum field field);

/* As ALIAS=NAME, for each iptables option that has a second name. */
void known_aliases(struct strings *words);

void known_ip_objects(struct strings *words);
void known_extended_matches(struct strings *words);

#endif
