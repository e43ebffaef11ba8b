/* The steps for routes. A secure VPN's closure comes first, and goes last. */
#include <errno.h>
#include <string.h>

#include "daemon/reconciler/steps.h"
#include "daemon/server/log.h"

#define OLD(pass) (&(pass)->old.parts[PART_ROUTES])
#define NEW(pass) (&(pass)->new.parts[PART_ROUTES])

/* A link's routes go with it, and one that is down gets them when it comes up. */
static int unless_link_is_away(int error)
{
	return error == -ENETDOWN || error == -ENODEV ? 0 : error;
}

static int change_closures(const struct array *some, const struct array *others,
			   bool add)
{
	struct array_difference walk = { some, others, fib_route_compare, 0,
					 0 };
	const struct fib_route *route;
	int error = 0;

	while (!error && (route = array_next_missing(&walk)))
		if (fib_is_closure_table(route->table))
			error = fib_change_route(route, add);
	return error;
}

int routes_close(struct pass *pass, enum part part)
{
	int error = 0;

	if (is_checked(pass, part)) {
		pass->reconciler->lacks_routes = false;
		array_free(OLD(pass));
		error = links_wait_for_kernel();
		if (!error)
			error = fib_list_routes(OLD(pass));
	}
	return error ? error : change_closures(NEW(pass), OLD(pass), true);
}

int routes_open(struct pass *pass, enum part part)
{
	(void)part;
	return change_closures(OLD(pass), NEW(pass), false);
}

/* Removing it first would leave a gap, and removing it later its successor. */
static bool gets_replaced(const struct fib_route *old,
			  const struct array *wanted)
{
	if (old->rank)
		for_each_item(const struct fib_route, next, wanted)
			if (next->table == old->table &&
			    next->rank == old->rank &&
			    prefix_equals(&next->path, &old->path))
				return true;
	return false;
}

int routes_change(struct pass *pass, enum part part)
{
	struct array_difference old = { OLD(pass), NEW(pass), fib_route_compare,
					0, 0 };
	struct array_difference new = { NEW(pass), OLD(pass), fib_route_compare,
					0, 0 };
	const struct fib_route *route;
	int error = 0;

	(void)part;
	while (!error && (route = array_next_missing(&old)))
		if (!fib_is_closure_table(route->table) &&
		    !gets_replaced(route, NEW(pass)))
			error = unless_link_is_away(
				fib_change_route(route, false));
	while (!error && (route = array_next_missing(&new)))
		if (!fib_is_closure_table(route->table) &&
		    fib_change_route(route, true))
			array_add(&pass->refused_routes, route);
	return pass->refused_routes.failed ? -ENOMEM : error;
}

/*
 * The kernel finds a legacy route's gateway by the rules, which are there now. It keeps a
 * route when the one to its gateway goes. So that history makes no difference, such a
 * route is restored too, unless a command has only just given it.
 */
int routes_try_again(struct pass *pass, enum part part)
{
	int passing_error = 0;

	(void)part;
	for_each_item(const struct fib_route, route, &pass->refused_routes) {
		int error = fib_change_route(route, true);

		if (error && pass->kind == PASS_COMMAND && !route->rank)
			return error;
		if (route->path.hop == HOP_GATEWAY &&
		    (error == -ENETUNREACH || error == -EHOSTUNREACH))
			error = fib_add_on_link(route);
		if (!unless_link_is_away(error))
			continue;
		if (error == -ENOMEM || error == -ENOBUFS)
			passing_error = error;
		pass->reconciler->lacks_routes = true;
		log_limited("cannot restore a route of table %u: %s",
			    route->table,
			    kernel_error_text(error) ? kernel_error_text(error)
						     : strerror(-error));
	}
	return passing_error;
}
