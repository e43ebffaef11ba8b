#include "companion/scan/report/add_ons.h"

/* embed-rules makes this list from rules/add-ons/. See companion/module.mk. */
extern struct rule_file *const shipped_add_ons;

add_on_set add_ons_allowing(const struct finding *finding)
{
	static struct verdict trial;
	const struct verdict *refusal = finding->verdict;
	add_on_set set = 0;
	size_t index = 0;

	for (const struct rule_file *add_on = shipped_add_ons;
	     add_on && index < ADD_ONS_MAX && refusal->judged;
	     add_on = add_on->next, index++) {
		struct rule_file with_it = *add_on;

		with_it.next = refusal->files;
		if (verdict_decide(&trial, &with_it, &refusal->command,
				   refusal->caller) == OUTCOME_ALLOWED)
			set |= (add_on_set)1 << index;
	}
	return set;
}

static const struct rule_file *add_on_at(size_t index)
{
	const struct rule_file *add_on = shipped_add_ons;

	while (add_on && index--)
		add_on = add_on->next;
	return add_on;
}

const char *add_on_path(size_t index)
{
	const struct rule_file *add_on = add_on_at(index);

	return add_on ? add_on->path : NULL;
}

const char *add_ons_smallest(add_on_set set)
{
	const struct rule_file *best = NULL;

	for (size_t i = 0; i < ADD_ONS_MAX; i++) {
		const struct rule_file *add_on =
			set >> i & 1 ? add_on_at(i) : NULL;

		if (add_on && (!best || add_on->rule_count < best->rule_count))
			best = add_on;
	}
	return best ? best->path : NULL;
}
