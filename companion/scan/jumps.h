/*
 * The platform's jumps into chains that have a vendor's name. Any vendor process can
 * fill such a chain, and so acts on all the packets that the platform sends through it.
 */
#ifndef COMPANION_SCAN_JUMPS_H
#define COMPANION_SCAN_JUMPS_H

#include "companion/scan/files/file.h"
#include "policy/rules/rule.h"

/* All zeros, with the rules, is an empty list. */
struct jumps {
	struct rule_file *files;
	struct scanned_file file; /* the one that is being read */
	struct jump *items;
	size_t count;
	bool overflowed; /* there are over 1,000, and the rest are not kept */
};

typedef void jump_fn(void *context, const struct scanned_file *file,
		     const struct event *event);

/* Where a reader puts what it finds in the platform's file `jumps->file`. */
struct sink jumps_sink(struct jumps *jumps);

/* Gives one event for each chain that the platform's packets can enter. */
void jumps_report(struct jumps *jumps, jump_fn *found, void *context);

void jumps_free(struct jumps *jumps);

#endif
