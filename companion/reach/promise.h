/*
 * What an exception gives up of the strict rules' promise: that no command changes
 * what happens to a packet which neither enters nor leaves by a vendor interface.
 */
#ifndef COMPANION_REACH_PROMISE_H
#define COMPANION_REACH_PROMISE_H

#include "companion/memory.h"
#include "policy/request.h"
#include "policy/rules/rule.h"

/*
 * Adds at least one sentence for a request that the strict rules refuse. A variable gives
 * the values of the fields in `open`. Those in `assumed` are taken to hold a vendor's names.
 */
void promise_find_losses(struct rule_file *files, const struct request *request,
			 field_set open, field_set assumed,
			 struct strings *losses);

#endif
