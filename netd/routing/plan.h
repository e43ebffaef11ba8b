/* What the kernel should hold, given the state and the interfaces. No I/O. */
#ifndef NETD_ROUTING_PLAN_H
#define NETD_ROUTING_PLAN_H

#include "netd/kernel/links.h"
#include "netd/model/fact.h"

/* The mark for packets that come in by an interface. */
struct incoming_mark {
	char interface[IF_NAMESIZE];
	uint32_t mark;
};

/* The rule that ends Android's list. */
extern const struct fib_rule plan_exclusive_rule;

/* The number of the table that holds the interface's routes. */
uint32_t plan_table(const struct link *link, enum route_table table);

/* Each fills an empty array; rules and routes are sorted. */
void plan_rules(struct array *rules, bool exclusive);
void plan_routes(struct array *routes);
void plan_marks(struct array *marks);

/* False while the route's interface is not there. */
bool plan_route(const struct fact *fact, struct fib_route *route);

#endif
