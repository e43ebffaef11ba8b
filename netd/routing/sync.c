#include "netd/routing/sync.h"

#include <errno.h>
#include <linux/netfilter/xt_mark.h>
#include <stdlib.h>
#include <string.h>

#include "netd/kernel/fwmark.h"
#include "netd/kernel/xtables.h"
#include "netd/model/networks.h"
#include "netd/routing/forwarding.h"
#include "netd/routing/plan.h"
#include "netd/server/log.h"

#define FAMILIES 2
#define MARK_TARGET_REVISION 2
#define SYNC_PASSES 4

static const int families[FAMILIES] = { AF_INET, AF_INET6 };
static const struct xtables_chain mark_chain = { "mangle", "INPUT",
						 "routectrl_mangle_INPUT" };

bool kernel_exclusive;

/* What the kernel has, in both families, unless a sync is due. */
static struct array rules_in_force = ARRAY_OF(struct fib_rule);
static struct array marks_in_force = ARRAY_OF(struct incoming_mark);
static bool marks_unknown = true;
/* The last sync left a route out, as one whose gateway has no route. */
static bool route_refused;

static void replace(struct array *old, struct array *new)
{
	struct array swapped = *old;

	*old = *new;
	*new = swapped;
}

/* Adds, or removes, those of `some` that `others` lacks. */
static int change_rules(int family, const struct array *some,
			const struct array *others, bool add, bool *changed)
{
	struct array_difference walk = { some, others, fib_rule_compare, 0, 0 };
	const struct fib_rule *rule;
	int error = 0;

	while (!error && (rule = array_next_missing(&walk))) {
		error = fib_change_rule(family, rule, add);
		*changed |= !error;
	}
	return error;
}

static int write_marks(const struct array *marks)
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
	for (size_t i = 0; !error && i < FAMILIES; i++)
		error = xtables_set_chain(&mark_chain, families[i], rules,
					  marks->count);
	free(rules);
	free(targets);
	return error;
}

static bool marks_differ(const struct array *marks)
{
	return marks->count != marks_in_force.count ||
	       (marks->count && memcmp(marks->items, marks_in_force.items,
				       marks->count * marks->item_size) != 0);
}

static int put_marks(struct array *marks)
{
	int error = write_marks(marks);

	marks_unknown = error != 0;
	if (!error)
		replace(&marks_in_force, marks);
	return error;
}

int kernel_sync_marks(bool always, unsigned int wait_milliseconds)
{
	struct array marks = ARRAY_OF(struct incoming_mark);
	int error = 0;

	marks_unknown |= always;
	plan_marks(&marks);
	if (marks.failed) {
		error = -ENOMEM;
	} else if (marks_unknown || marks_differ(&marks)) {
		error = xtables_lock(wait_milliseconds);
		if (!error) {
			error = put_marks(&marks);
			xtables_unlock();
		}
	}
	array_free(&marks);
	return error;
}

/* A mark is set only while the rules for it are there. */
static int switch_over(struct array *rules, struct array *marks, bool *touched)
{
	int error = 0;

	for (size_t i = 0; !error && i < FAMILIES; i++)
		error = change_rules(families[i], rules, &rules_in_force, true,
				     touched);
	if (!error && marks) {
		*touched = true;
		error = put_marks(marks);
	}
	for (size_t i = 0; !error && i < FAMILIES; i++)
		error = change_rules(families[i], &rules_in_force, rules, false,
				     touched);
	if (!error)
		replace(&rules_in_force, rules);
	return error;
}

static int apply_rules_and_marks(bool *touched)
{
	struct array rules = ARRAY_OF(struct fib_rule);
	struct array marks = ARRAY_OF(struct incoming_mark);
	bool new_marks;
	int error;

	plan_marks(&marks);
	new_marks = marks_differ(&marks);
	error = new_marks ? xtables_lock(0) : 0;
	if (!error) {
		plan_rules(&rules, kernel_exclusive);
		error = rules.failed || marks.failed
				? -ENOMEM
				: switch_over(&rules, new_marks ? &marks : NULL,
					      touched);
		if (new_marks)
			xtables_unlock();
	}
	array_free(&rules);
	array_free(&marks);
	return error;
}

static bool shapes_rules(const struct fact *fact)
{
	if (fact->kind == FACT_NETWORK)
		return network_is_vpn(fact) ||
		       facts_count(
			       state_of_network(FACT_INTERFACE, fact->net_id));
	return fact->kind == FACT_DEFAULT || fact->kind == FACT_INTERFACE ||
	       fact->kind == FACT_USERS || fact->kind == FACT_FORWARD;
}

int kernel_apply(bool *touched)
{
	size_t count;
	const struct change *changes = state_changes(&count);
	bool rules = false, forwarding = false, new_route = false;
	int error = 0;

	for (size_t i = 0; i < count; i++) {
		rules |= shapes_rules(&changes[i].fact);
		forwarding |= changes[i].fact.kind == FACT_REQUESTER;
	}
	if (rules)
		error = apply_rules_and_marks(touched);
	for (size_t i = 0; !error && i < count; i++) {
		struct fib_route route;

		if (changes[i].fact.kind != FACT_ROUTE ||
		    !plan_route(&changes[i].fact, &route))
			continue;
		error = fib_change_route(&route, changes[i].added);
		*touched |= !error;
		new_route |= changes[i].added;
	}
	if (!error && new_route && route_refused)
		error = kernel_sync_routes();
	if (!error && forwarding) {
		*touched = true;
		error = sysctl_set_forwarding();
	}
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
static int sync_rules(const struct array *wanted)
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

int kernel_sync_rules(void)
{
	struct array rules = ARRAY_OF(struct fib_rule);
	int error;

	plan_rules(&rules, kernel_exclusive);
	error = rules.failed ? -ENOMEM : sync_rules(&rules);
	if (!error)
		replace(&rules_in_force, &rules);
	array_free(&rules);
	return error;
}

static void change_routes(const struct array *some, const struct array *others,
			  bool add)
{
	struct array_difference walk = { some, others, fib_route_compare, 0,
					 0 };
	const struct fib_route *route;

	while ((route = array_next_missing(&walk))) {
		int error = fib_change_route(route, add);

		/* A link that is down gets its routes when it comes up. */
		if (!error || error == -ENETDOWN || error == -ENODEV)
			continue;
		route_refused |= add;
		log_limited("cannot %s a route of table %u: %s",
			    add ? "restore" : "remove", route->table,
			    strerror(-error));
	}
}

int kernel_sync_routes(void)
{
	struct array found = ARRAY_OF(struct fib_route);
	struct array wanted = ARRAY_OF(struct fib_route);
	int error;

	plan_routes(&wanted);
	error = wanted.failed ? -ENOMEM : 0;
	for (size_t i = 0; !error && i < FAMILIES; i++)
		error = fib_list_routes(families[i], &found);
	if (!error) {
		route_refused = false;
		change_routes(&found, &wanted, false);
		change_routes(&wanted, &found, true);
	}
	array_free(&found);
	array_free(&wanted);
	return error;
}

int kernel_leave(unsigned int wait_milliseconds)
{
	struct array none = ARRAY_OF(struct fib_rule);
	int error = xtables_lock(wait_milliseconds);

	if (error)
		return error;
	for (size_t i = 0; !error && i < FAMILIES; i++)
		error = xtables_remove_chain(&mark_chain, families[i]);
	xtables_unlock();
	if (!error)
		error = sync_rules(&none);
	return error ? error : kernel_sync_routes();
}
