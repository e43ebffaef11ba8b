#include "companion/scan/script/mentions.h"

#include <stdlib.h>

/* A step's mention is the last, or comes just before those of a pipe's readers. */
#define LOOK_BACK 64

struct kept_mention {
	struct mention mention;
	const void *owner;
	char *assignment;
	bool accounted_for;
};

void mentions_add(struct mentions *mentions, struct mention mention,
		  const void *owner, const char *assignment)
{
	*APPEND(mentions->items, mentions->count) = (struct kept_mention){
		.mention = mention,
		.owner = owner,
		.assignment = assignment ? memory_copy(assignment) : NULL,
	};
}

void mentions_account_for(struct mentions *mentions, const void *owner)
{
	for (size_t back = 1; back <= mentions->count && back <= LOOK_BACK;
	     back++)
		if (mentions->items[mentions->count - back].owner == owner)
			mentions->items[mentions->count - back].accounted_for =
				true;
}

static int by_line(const void *a, const void *b)
{
	const struct mention *left = a, *right = b;

	if (left->line != right->line)
		return left->line < right->line ? -1 : 1;
	return (int)left->tool - (int)right->tool;
}

static bool is_open(const struct kept_mention *kept,
		    const struct variables *variables)
{
	if (kept->assignment)
		return !variables_is_used(variables, kept->assignment);
	return !kept->accounted_for;
}

void mentions_report(struct mentions *mentions,
		     const struct variables *variables, call_fn *found,
		     void *context)
{
	struct call call = {
		.doubt =
			"a wrapper is named here, and scan does not see how it is called"
	};

	if (mentions->count)
		qsort(mentions->items, mentions->count,
		      sizeof(*mentions->items), by_line);
	for (size_t i = 0; i < mentions->count; i++) {
		struct kept_mention *kept = &mentions->items[i];

		if (is_open(kept, variables) &&
		    kept->mention.line != call.line) {
			call.line = kept->mention.line;
			call.command.tool = kept->mention.tool;
			found(context, &call);
		}
		free(kept->assignment);
	}
	free(mentions->items);
	*mentions = (struct mentions){ 0 };
}
