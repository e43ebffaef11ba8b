/* What the kernel should hold, given the state, the links and followed.h. No I/O. */
#ifndef DAEMON_ROUTING_PLAN_H
#define DAEMON_ROUTING_PLAN_H

#include "daemon/kernel/links.h"
#include "daemon/model/fact.h"

/* The group that a guest gives its links, to tell their routes from the host's. */
#define NETWORK_LINK_GROUP 110

/* From this priority on, a rule gets only what the default network leaves. */
#define PRIORITY_OF_DEFAULT 22000

/* The mark for packets that come in by an interface. */
struct incoming_mark {
	char interface[IF_NAMESIZE];
	uint32_t mark;
};

/* --exclusive. Set it before the first plan. */
extern bool plan_exclusive;

/* The rule that ends Android's list. */
extern const struct fib_rule plan_exclusive_rule;

/*
 * The rules come in groups, so that a command need not plan them all. Each
 * physical network has one, under its netId. NET_ID_UNSET stands for the rest.
 */
void plan_rules(uint32_t group, struct array *rules);

/* Each fills an empty array. Rules and routes are sorted, and marks are not. */
void plan_routes(struct array *routes);
void plan_closures(struct array *routes);
void plan_marks(struct array *marks);

/* False while the route's interface is not there, or is down and needed. */
bool plan_route(const struct fact *fact, struct fib_route *route);

#endif
