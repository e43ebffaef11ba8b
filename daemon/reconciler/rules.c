/*
 * The step for routing rules. New ones come before old ones go, so traffic never lacks one.
 * The kernel walks its list for each new rule, so a change takes time in proportion to
 * the number of interfaces in networks.
 */
#include <errno.h>

#include "daemon/reconciler/steps.h"

#define FAMILIES 2
#define CHECK_ROUNDS 4

static const uint8_t families[FAMILIES] = { AF_INET, AF_INET6 };

/*
 * Adds, or removes, those of `some` that `others` lacks. A jump passes the host's `main` by,
 * so it is added after the rules that it leads to. Its priority has it removed before them.
 */
static int change_rules(uint8_t family, const struct array *some,
			const struct array *others, bool add, bool *changed)
{
	struct array_difference walk = { some, others, fib_rule_compare, 0, 0 };
	const struct fib_rule *rule, *jump = NULL;
	int error = 0;

	while (!error && (rule = array_next_missing(&walk))) {
		if (rule->address_family && rule->address_family != family)
			continue;
		if (add && rule->target)
			jump = rule;
		else
			error = fib_change_rule(family, rule, add);
		*changed = true;
	}
	return jump && !error ? fib_change_rule(family, jump, add) : error;
}

/* The jump has to be the last of its priority, or it would pass a rule of the host's by. */
static const struct fib_rule *find_early_jump(uint8_t family,
					      const struct array *all)
{
	const struct fib_rule *jump = NULL;

	for_each_item(const struct host_rule, each, all) {
		if (each->family != family)
			continue;
		if (each->is_own && each->rule.target)
			jump = &each->rule;
		else if (jump && each->rule.priority == jump->priority)
			return jump;
	}
	return NULL;
}

static bool is_exclusive(const struct array *rules)
{
	return array_find(rules, &fib_exclusive_rule, fib_rule_compare);
}

/*
 * The rule that ends in unreachable comes before the host's rules go, and goes
 * after they are back. So it tells, after any crash, that they are to return.
 */
static int check_family(uint8_t family, const struct array *all,
			const struct array *wanted, bool *changed)
{
	const struct fib_rule *early = find_early_jump(family, all);
	struct array found = ARRAY_OF(struct fib_rule);
	int error = early ? fib_change_rule(family, early, false) : 0;

	if (error)
		return error;
	for_each_item(const struct host_rule, rule, all)
		if (rule->is_own && rule->family == family &&
		    &rule->rule != early)
			array_add(&found, &rule->rule);
	array_sort(&found, fib_rule_compare);
	error = found.failed
			? -ENOMEM
			: change_rules(family, wanted, &found, true, changed);
	if (!error && (is_exclusive(wanted) || is_exclusive(&found)))
		error = fib_change_host_rules(family, !is_exclusive(wanted));
	if (!error)
		error = change_rules(family, &found, wanted, false, changed);
	array_free(&found);
	return error;
}

/*
 * The kernel deletes the first rule that has the selectors given, even if it
 * has more. So it takes a round without a change to know that all is right.
 */
static int check_rules(struct reconciler *reconciler,
		       const struct array *wanted)
{
	for (int round = 0; round < CHECK_ROUNDS; round++) {
		struct array all = ARRAY_OF(struct host_rule);
		bool changed = false;
		int error = fib_list_rules(&all);

		for (size_t i = 0; !error && i < FAMILIES; i++)
			error = check_family(families[i], &all, wanted,
					     &changed);
		array_free(&all);
		if (changed)
			sweep_note_new_ways(reconciler);
		if (error || !changed)
			return error;
	}
	/* Before Linux 4.17, rules do not keep their protocol. */
	return -EPROTONOSUPPORT;
}

int rules_change(struct pass *pass, enum part part)
{
	const struct array *old = &pass->old.parts[part],
			   *new = &pass->new.parts[part];
	bool changed = false;
	int error = 0;

	if (is_checked(pass, part))
		return check_rules(pass->reconciler, new);
	for (size_t i = 0; !error && i < FAMILIES; i++)
		error = change_rules(families[i], new, old, true, &changed);
	for (size_t i = 0; !error && i < FAMILIES; i++)
		error = change_rules(families[i], old, new, false, &changed);
	return error;
}
