#include "daemon/routing/sync_rules.h"

#include <errno.h>
#include <sys/socket.h>

#include "daemon/model/followed.h"
#include "daemon/model/networks.h"
#include "daemon/routing/plan.h"

#define FAMILIES 2
#define SYNC_PASSES 4

static const int families[FAMILIES] = { AF_INET, AF_INET6 };

/* See plan_rules(). Arrays of these are sorted by id. */
struct group {
	uint32_t id;
	struct array rules;
};

/* What the kernel has, in both families, unless a sync is due. */
static struct array in_force = ARRAY_OF(struct group);
/* The groups that rules_add_new() has planned anew. */
static struct array planned = ARRAY_OF(struct group);

/* Adds an empty group if there is none. NULL for want of memory. */
static struct group *get_group(struct array *groups, uint32_t id)
{
	struct group empty = { id, ARRAY_OF(struct fib_rule) };

	return array_find_or_insert(groups, &empty, compare_leading_u32);
}

static void free_groups(struct array *groups)
{
	for (size_t i = 0; i < groups->count; i++)
		array_free(&((struct group *)array_at(groups, i))->rules);
	array_free(groups);
}

static int plan_group(uint32_t id)
{
	struct group *group;

	if (array_find(&planned, &id, compare_leading_u32))
		return 0;
	group = get_group(&planned, id);
	if (!group)
		return -ENOMEM;
	plan_rules(id, &group->rules);
	return group->rules.failed ? -ENOMEM : 0;
}

static int plan_groups_of(const struct fact *fact)
{
	int error = 0;

	switch (fact->kind) {
	case FACT_NETWORK:
	case FACT_INTERFACE:
	case FACT_FOLLOW:
		error = plan_group(fact->net_id);
		break;
	case FACT_ROUTE:
		if (fact->table == TABLE_OF_INTERFACE)
			return 0;
		break;
	case FACT_DEFAULT:
	case FACT_USERS:
	case FACT_FORWARD:
	case FACT_SHARE:
	case FACT_TRANSLATOR:
		break;
	default:
		return 0;
	}
	return error ? error : plan_group(NET_ID_UNSET);
}

/* Adds, or removes, those of `some` that `others` lacks. */
static int change_rules(int family, const struct array *some,
			const struct array *others, bool add, bool *changed)
{
	struct array_difference walk = { some, others, fib_rule_compare, 0, 0 };
	const struct fib_rule *rule;
	int error = 0;

	while (!error && (rule = array_next_missing(&walk))) {
		if (rule->address_family && (int)rule->address_family != family)
			continue;
		error = fib_change_rule(family, rule, add);
		*changed |= !error;
	}
	return error;
}

static int change_both_families(const struct array *some,
				const struct array *others, bool add,
				bool *changed)
{
	int error = 0;

	for (size_t i = 0; !error && i < FAMILIES; i++)
		error = change_rules(families[i], some, others, add, changed);
	return error;
}

int rules_add_new(struct changes changes, bool *touched)
{
	int error = 0;

	free_groups(&planned);
	for (size_t i = 0; !error && i < changes.count; i++)
		error = plan_groups_of(&changes.items[i].fact);
	for (size_t i = 0; !error && i < planned.count; i++) {
		const struct group *new = array_at(&planned, i);
		const struct group *old = get_group(&in_force, new->id);

		if (!old)
			return -ENOMEM;
		error = change_both_families(&new->rules, &old->rules, true,
					     touched);
	}
	return error;
}

static void drop_if_empty(struct group *group)
{
	if (group->rules.count)
		return;
	array_free(&group->rules);
	array_remove(&in_force,
		     array_search(&in_force, &group->id, compare_leading_u32));
}

int rules_remove_old(bool *touched)
{
	int error = 0;

	for (size_t i = 0; !error && i < planned.count; i++) {
		struct group *new = array_at(&planned, i);
		struct group *old = get_group(&in_force, new->id);

		if (!old)
			return -ENOMEM;
		error = change_both_families(&old->rules, &new->rules, false,
					     touched);
		if (!error)
			array_swap(&old->rules, &new->rules);
		drop_if_empty(old);
	}
	free_groups(&planned);
	return error;
}

/*
 * The rule that ends in unreachable comes before the host's rules go, and goes
 * after they are back. So it tells, after any crash, that they are to return.
 */
static int sync_family_once(int family, const struct array *wanted,
			    bool *changed)
{
	struct array found = ARRAY_OF(struct fib_rule);
	bool exclusive =
		array_find(wanted, &plan_exclusive_rule, fib_rule_compare);
	int error = fib_list_rules(family, &found);

	if (!error)
		error = change_rules(family, wanted, &found, true, changed);
	if (!error && (exclusive || array_find(&found, &plan_exclusive_rule,
					       fib_rule_compare)))
		error = fib_change_host_rules(family, !exclusive);
	if (!error)
		error = change_rules(family, &found, wanted, false, changed);
	array_free(&found);
	return error;
}

/*
 * The kernel deletes the first rule that has the selectors given, even if it
 * has more. So it takes a pass without a change to know that all is right.
 */
static int reach_rules(const struct array *wanted)
{
	for (int pass = 0; pass < SYNC_PASSES; pass++) {
		bool changed = false;
		int error = 0;

		for (size_t i = 0; !error && i < FAMILIES; i++)
			error = sync_family_once(families[i], wanted, &changed);
		if (error || !changed)
			return error;
	}
	/* Before Linux 4.17, rules do not keep their protocol. */
	return -EPROTONOSUPPORT;
}

static int plan_every_group(struct array *all)
{
	int error;

	free_groups(&planned);
	error = plan_group(NET_ID_UNSET);
	for_each_fact(member, state_of_kind(FACT_INTERFACE))
		if (!error)
			error = plan_group(member->net_id);
	for (size_t i = 0; i < planned.count; i++) {
		const struct group *group = array_at(&planned, i);

		for (size_t j = 0; j < group->rules.count; j++)
			array_add(all, array_at(&group->rules, j));
	}
	array_sort(all, fib_rule_compare);
	return all->failed ? -ENOMEM : error;
}

int rules_sync(void)
{
	struct array all = ARRAY_OF(struct fib_rule);
	int error = followed_refresh();

	if (!error)
		error = plan_every_group(&all);
	if (!error)
		error = reach_rules(&all);
	if (!error)
		array_swap(&in_force, &planned);
	free_groups(&planned);
	array_free(&all);
	return error;
}

int rules_remove_all(void)
{
	struct array none = ARRAY_OF(struct fib_rule);

	return reach_rules(&none);
}

bool rules_use_table(uint32_t number)
{
	for (size_t i = 0; i < in_force.count; i++) {
		const struct group *group = array_at(&in_force, i);
		const struct fib_rule *rules = group->rules.items;

		for (size_t j = 0; j < group->rules.count; j++)
			if (rules[j].table == number)
				return true;
	}
	return false;
}
