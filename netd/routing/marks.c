#include "netd/routing/marks.h"

#include <errno.h>
#include <linux/netfilter/xt_mark.h>
#include <stdlib.h>
#include <string.h>

#include "netd/kernel/fwmark.h"
#include "netd/kernel/xtables.h"
#include "netd/routing/plan.h"

#define MARK_TARGET_REVISION 2

static const struct xtables_chain mark_chain = { "mangle", "INPUT",
						 "routectrl_mangle_INPUT" };

static struct array marks_in_force = ARRAY_OF(struct incoming_mark);
static bool marks_unknown = true;

static int write_chains(const struct array *marks)
{
	struct xtables_rule *rules = calloc(marks->count + 1, sizeof(*rules));
	struct xt_mark_tginfo2 *targets =
		calloc(marks->count + 1, sizeof(*targets));
	int error = rules && targets ? 0 : -ENOMEM;

	for (size_t i = 0; !error && i < marks->count; i++) {
		const struct incoming_mark *mark = array_at(marks, i);

		memcpy(rules[i].in, mark->interface, IF_NAMESIZE);
		targets[i] =
			(struct xt_mark_tginfo2){ mark->mark, ~MARK_BILLED };
		rules[i].target = (struct xtables_extension){
			"MARK", MARK_TARGET_REVISION, &targets[i],
			sizeof(*targets)
		};
	}
	if (!error)
		error = xtables_set_chain(&mark_chain, AF_INET, rules,
					  marks->count);
	if (!error)
		error = xtables_set_chain(&mark_chain, AF_INET6, rules,
					  marks->count);
	free(rules);
	free(targets);
	return error;
}

bool marks_differ(const struct array *marks)
{
	return marks->count != marks_in_force.count ||
	       (marks->count && memcmp(marks->items, marks_in_force.items,
				       marks->count * marks->item_size) != 0);
}

int marks_write(struct array *marks)
{
	int error = write_chains(marks);

	marks_unknown = error != 0;
	if (!error)
		array_swap(&marks_in_force, marks);
	return error;
}

int marks_sync(void)
{
	struct array marks = ARRAY_OF(struct incoming_mark);
	int error = 0;

	plan_marks(&marks);
	if (marks.failed) {
		error = -ENOMEM;
	} else if (marks_unknown || marks_differ(&marks)) {
		error = xtables_lock(0);
		if (!error) {
			error = marks_write(&marks);
			xtables_unlock();
		}
	}
	array_free(&marks);
	return error;
}

void marks_forget(void)
{
	marks_unknown = true;
}

int marks_remove(unsigned int wait_milliseconds)
{
	int error = xtables_lock(wait_milliseconds);

	if (error)
		return error;
	error = xtables_remove_chain(&mark_chain, AF_INET);
	if (!error)
		error = xtables_remove_chain(&mark_chain, AF_INET6);
	xtables_unlock();
	return error;
}
