#include "daemon/routing/sync_routes.h"

#include <errno.h>

#include "daemon/kernel/netlink.h"
#include "daemon/model/followed.h"
#include "daemon/model/networks.h"
#include "daemon/routing/plan.h"
#include "daemon/server/log.h"

/* What the kernel has, unless a sync is due. */
static struct array closures = ARRAY_OF(struct fib_route);
/* What routes_close_new() has planned, if the changes called for that. */
static struct array new_closures = ARRAY_OF(struct fib_route);
static bool closures_change;

/* The last sync left a route out, as one whose gateway has no route. */
static bool route_refused;

/* Adds, or removes, those of `some` that `others` lacks. */
static int change_closures(const struct array *some, const struct array *others,
			   bool add, bool *touched)
{
	struct array_difference walk = { some, others, fib_route_compare, 0,
					 0 };
	const struct fib_route *route;
	int error = 0;

	while (!error && (route = array_next_missing(&walk))) {
		error = fib_change_route(route, add);
		*touched |= !error;
	}
	return error;
}

static bool shapes_closures(const struct fact *fact)
{
	const struct fact *network = fact;

	if (fact->kind == FACT_ROUTE)
		network = network_find(fact->net_id);
	else if (fact->kind != FACT_NETWORK)
		return false;
	return network && network->type == NETWORK_SECURE_VPN;
}

static int plan_new_closures(void)
{
	array_free(&new_closures);
	plan_closures(&new_closures);
	return new_closures.failed ? -ENOMEM : 0;
}

int routes_close_new(struct changes changes, bool *touched)
{
	int error;

	closures_change = false;
	for (size_t i = 0; i < changes.count; i++)
		closures_change |= shapes_closures(&changes.items[i].fact);
	if (!closures_change)
		return 0;
	error = plan_new_closures();
	return error ? error
		     : change_closures(&new_closures, &closures, true, touched);
}

int routes_open_old(bool *touched)
{
	int error;

	if (!closures_change)
		return 0;
	error = change_closures(&closures, &new_closures, false, touched);
	if (!error)
		array_swap(&closures, &new_closures);
	array_free(&new_closures);
	return error;
}

/*
 * The kernel keeps a route when the one to its gateway goes. So that history makes
 * no difference, such a route is restored too.
 */
static int restore(const struct fib_route *route, bool last_try)
{
	int error = fib_change_route(route, true);

	if (last_try && route->path.hop == HOP_GATEWAY &&
	    (error == -ENETUNREACH || error == -EHOSTUNREACH))
		error = fib_add_on_link(route);
	return error;
}

/* Removing it first would leave a gap, and removing it later its successor. */
static bool gets_replaced(const struct fib_route *old,
			  const struct array *wanted)
{
	for (size_t i = 0; old->rank && i < wanted->count; i++) {
		const struct fib_route *next = array_at(wanted, i);

		if (next->table == old->table && next->rank == old->rank &&
		    prefix_equals(&next->path, &old->path))
			return true;
	}
	return false;
}

static void change_routes(const struct array *some, const struct array *others,
			  bool add, bool last_try)
{
	struct array_difference walk = { some, others, fib_route_compare, 0,
					 0 };
	const struct fib_route *route;

	while ((route = array_next_missing(&walk))) {
		int error;

		if (fib_is_closure_table(route->table) ||
		    (!add && gets_replaced(route, others)))
			continue;
		error = add ? restore(route, last_try)
			    : fib_change_route(route, false);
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

static int read_kernel(struct array *found)
{
	int error = links_wait_for_kernel();

	if (!error)
		error = fib_list_routes(AF_INET, found);
	if (!error)
		error = fib_list_routes(AF_INET6, found);
	if (error)
		return error;
	array_free(&closures);
	for (size_t i = 0; i < found->count; i++) {
		const struct fib_route *route = array_at(found, i);

		if (fib_is_closure_table(route->table))
			array_add(&closures, route);
	}
	return closures.failed ? -ENOMEM : 0;
}

static int reach_routes(bool last_try)
{
	struct array found = ARRAY_OF(struct fib_route);
	struct array wanted = ARRAY_OF(struct fib_route);
	int error = read_kernel(&found);

	if (!error)
		error = followed_refresh();
	plan_routes(&wanted);
	if (!error && wanted.failed)
		error = -ENOMEM;
	if (!error) {
		route_refused = false;
		change_routes(&found, &wanted, false, last_try);
		change_routes(&wanted, &found, true, last_try);
	}
	array_free(&found);
	array_free(&wanted);
	return error;
}

static bool changes_copies(struct changes changes)
{
	return changes_have(changes, FACT_FOLLOW) ||
	       changes_have(changes, FACT_SHARE) ||
	       changes_have(changes, FACT_TRANSLATOR) ||
	       (changes_have(changes, FACT_INTERFACE) &&
		facts_count(state_of_kind(FACT_FOLLOW)));
}

int routes_change(struct changes changes, bool *touched)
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
	if (changes_copies(changes)) {
		*touched = true;
		return reach_routes(true);
	}
	return new_route ? routes_sync_refused() : 0;
}

int routes_sync(void)
{
	bool touched = false;
	int error = reach_routes(false);

	closures_change = true;
	if (!error)
		error = plan_new_closures();
	if (!error)
		error = change_closures(&new_closures, &closures, true,
					&touched);
	return error ? error : routes_open_old(&touched);
}

int routes_sync_refused(void)
{
	return route_refused ? reach_routes(true) : 0;
}
