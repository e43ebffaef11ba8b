/* What the files of this folder share. */
#ifndef COMPANION_REACH_WARN_H
#define COMPANION_REACH_WARN_H

#include "companion/reach/reach.h"

#define LIST(...) ((const char *const[]){ __VA_ARGS__, NULL })

void reach_warn(const struct reach *reach, struct place place, const char *kind,
		const char *format, ...) __attribute__((format(printf, 4, 5)));

/* subjects.c: whether the rule is for routes or routing rules of the vendor's own tables. */
bool reach_is_of_own_tables(const struct rule *rule);

/* subjects.c: reports what holds for the whole device, such as routing and IPsec. */
void reach_of_subject(struct reach *reach, const struct rule *rule);

#endif
