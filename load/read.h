/* Rule files from disk. Errors go to `report`, and the result is then NULL. */
#ifndef LOAD_READ_H
#define LOAD_READ_H

#include "base/text.h"
#include "policy/rules/rule.h"

struct rule_file *rule_file_read(const char *path, rule_error_fn *report,
				 void *context);

/* The same from an open descriptor, which stays open. */
struct rule_file *rule_file_read_fd(int fd, const char *path,
				    rule_error_fn *report, void *context);

/* Reports an error of a file as a whole. */
void rule_file_reject(const char *path, const char *message,
		      rule_error_fn *report, void *context);

/* Adds "PATH:LINE:COLUMN: MESSAGE", or "PATH: MESSAGE". */
void rule_error_describe(struct text *text, const char *path,
			 const struct rule_error *error);

#endif
