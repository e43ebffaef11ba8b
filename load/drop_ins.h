/* Rules that an installed system adds to the built-in ones. */
#ifndef LOAD_DROP_INS_H
#define LOAD_DROP_INS_H

#include "policy/rules/rule.h"

/*
 * Appends the folder's *.rules, in the order of their names, to the list at
 * `*files`. A missing folder has none. What is not root's alone, has an error
 * or would take something away is left out whole, and goes to `report`.
 */
void drop_ins_load(struct rule_file **files, const char *folder,
		   rule_error_fn *report, void *context);

#endif
