/* What lint finds doubtful in rule files that have no error. */
#ifndef COMPANION_LINT_WARNINGS_H
#define COMPANION_LINT_WARNINGS_H

#include "policy/rules/rule.h"

/* `kind` is a word such as "reserved" or "duplicate". The manual lists them. */
typedef void warning_fn(void *context, const char *path, struct place place,
			const char *kind, const char *message);

/* Examines `first` and the files after it, which end the list `files`. */
void warnings_find(struct rule_file *files, struct rule_file *first,
		   warning_fn *report, void *context);

#endif
