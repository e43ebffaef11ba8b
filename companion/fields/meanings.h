/* What a rule's author needs to know about each field, subject and tool. */
#ifndef COMPANION_FIELDS_MEANINGS_H
#define COMPANION_FIELDS_MEANINGS_H

#include "policy/command.h"
#include "policy/subject.h"

/* NULL if the subject has no such field. */
const char *field_meaning(enum subject subject, enum field field);

/*
 * These return paragraphs with a newline between them, or NULL if there are none.
 * A paragraph that starts with `allow` is an example of a rule.
 */
const char *subject_notes(enum subject subject);
const char *tool_notes(enum tool tool);

#endif
