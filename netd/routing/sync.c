#include "netd/routing/sync.h"

#include <errno.h>

#include "netd/kernel/netlink.h"
#include "netd/kernel/xtables.h"
#include "netd/model/networks.h"
#include "netd/routing/forwarding.h"
#include "netd/routing/marks.h"
#include "netd/routing/plan.h"
#include "netd/server/log.h"

#define FAMILIES 2
#define SYNC_PASSES 4

static const int families[FAMILIES] = { AF_INET, AF_INET6 };

bool sync_exclusive;

/* What the kernel has, in both families, unless a sync is due. */
static struct array rules_in_force = ARRAY_OF(struct fib_rule);
/* The last sync left a route out, as one whose gateway has no route. */
static bool route_refused;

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

/* A mark is set only while the rules for it are there. */
static int switch_over(struct array *rules, struct array *marks, bool *touched)
{
	int error = 0;

	for (size_t i = 0; !error && i < FAMILIES; i++)
		error = change_rules(families[i], rules, &rules_in_force, true,
				     touched);
	if (!error && marks) {
		*touched = true;
		error = marks_write(marks);
	}
	for (size_t i = 0; !error && i < FAMILIES; i++)
		error = change_rules(families[i], &rules_in_force, rules, false,
				     touched);
	if (!error)
		array_swap(&rules_in_force, rules);
	return error;
}

static int apply_rules(struct array *marks, bool *touched)
{
	struct array rules = ARRAY_OF(struct fib_rule);
	int error = -ENOMEM;

	plan_rules(&rules, sync_exclusive);
	if (!rules.failed)
		error = switch_over(&rules, marks, touched);
	array_free(&rules);
	return error;
}

/* The lock is taken first, so that nothing has changed if it is held. */
static int apply_rules_and_marks(bool *touched)
{
	struct array marks = ARRAY_OF(struct incoming_mark);
	int error;

	plan_marks(&marks);
	if (marks.failed) {
		error = -ENOMEM;
	} else if (!marks_differ(&marks)) {
		error = apply_rules(NULL, touched);
	} else {
		error = xtables_lock(0);
		if (!error) {
			error = apply_rules(&marks, touched);
			xtables_unlock();
		}
	}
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

static int apply_routes(struct changes changes, bool *touched)
{
	bool new_route = false;

	for (size_t i = 0; i < changes.count; i++) {
		const struct change *change = &changes.items[i];
		struct fib_route route;
		int error;

		if (change->fact.kind != FACT_ROUTE ||
		    !plan_route(&change->fact, &route))
			continue;
		error = fib_change_route(&route, change->added);
		if (error)
			return error;
		*touched = true;
		new_route |= change->added;
	}
	return new_route ? sync_refused_routes() : 0;
}

int sync_changes(struct changes changes, bool *touched)
{
	bool rules = false, forwarding = false;
	int error = 0;

	for (size_t i = 0; i < changes.count; i++) {
		rules |= shapes_rules(&changes.items[i].fact);
		forwarding |= changes.items[i].fact.kind == FACT_REQUESTER;
	}
	if (rules)
		error = apply_rules_and_marks(touched);
	if (!error)
		error = apply_routes(changes, touched);
	if (!error && forwarding) {
		*touched = true;
		error = forwarding_sync();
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

int sync_rules(void)
{
	struct array rules = ARRAY_OF(struct fib_rule);
	int error;

	plan_rules(&rules, sync_exclusive);
	error = rules.failed ? -ENOMEM : reach_rules(&rules);
	if (!error)
		array_swap(&rules_in_force, &rules);
	array_free(&rules);
	return error;
}

static void change_routes(const struct array *some, const struct array *others,
			  bool add, bool last_try)
{
	struct array_difference walk = { some, others, fib_route_compare, 0,
					 0 };
	const struct fib_route *route;

	while ((route = array_next_missing(&walk))) {
		int error = fib_change_route(route, add);

		/* A link that is down gets its routes when it comes up. */
		if (!error || error == -ENETDOWN || error == -ENODEV)
			continue;
		route_refused = true;
		if (last_try)
			log_limited("cannot %s a route of table %u: %s",
				    add ? "restore" : "remove", route->table,
				    netlink_strerror(error));
	}
}

static int reach_routes(bool last_try)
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
		change_routes(&found, &wanted, false, last_try);
		change_routes(&wanted, &found, true, last_try);
	}
	array_free(&found);
	array_free(&wanted);
	return error;
}

int sync_routes(void)
{
	return reach_routes(false);
}

int sync_refused_routes(void)
{
	return route_refused ? reach_routes(true) : 0;
}

int sync_remove_all(void)
{
	struct array none = ARRAY_OF(struct fib_rule);
	int error = reach_rules(&none);

	return error ? error : reach_routes(true);
}
