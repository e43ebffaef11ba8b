/* SELinux contexts and types, as text. */
#ifndef BASE_CONTEXT_H
#define BASE_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>

/*
 * Finds the type in USER:ROLE:TYPE[:LEVEL], and its length. NULL for any other
 * form: AppArmor and Smack answer the same calls, and SELinux says "kernel"
 * until it has a policy.
 */
const char *context_type(const char *context, size_t *length);

/* Whether `type` is one of `types`, which have spaces between. */
bool context_type_listed(const char *type, const char *types);

#endif
