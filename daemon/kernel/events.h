/* Subscriptions to changes of the kernel's links, addresses, routes and rules. */
#ifndef DAEMON_KERNEL_EVENTS_H
#define DAEMON_KERNEL_EVENTS_H

#include "daemon/kernel/addresses.h"
#include "daemon/kernel/links.h"
#include "daemon/kernel/routes.h"
#include "daemon/kernel/rules.h"

/*
 * Any function may be NULL. None hears of what was there before it subscribed.
 * They may look links up and make requests. They may not call events_catch_up()
 * or change facts, so they start a timer for that.
 */
struct kernel_subscriber {
	void (*link_changed)(const struct link *link, enum link_event event);
	/* An address is `present` again each time that it is renewed. */
	void (*address_changed)(const struct address *address, bool present);
	/*
	 * This is called for every table, and for the daemon's own routes too.
	 * The kernel reports no IPv4 route that goes with its link or address.
	 */
	void (*route_changed)(const struct host_route *route, bool present);
	/* These two are only for what another program has asked the kernel for. */
	void (*route_edited)(const struct host_route *route, bool present);
	void (*rule_edited)(const struct host_rule *rule, bool present);
	/* Anyone has set an rp_filter, of a link or of all. */
	void (*rp_filter_changed)(void);
	/*
	 * The kernel has dropped events. link_changed() has made up for those
	 * of links, but anything else may have changed.
	 */
	void (*events_lost)(void);
	struct kernel_subscriber *next; /* set by events_subscribe() */
};

/* Reads the links, and has the loop watch for changes. */
int events_open(void);

/* Subscribers are called in this order, for as long as the daemon runs. */
int events_subscribe(struct kernel_subscriber *subscriber);

/* Delivers the events that wait, so that what follows is up to date. */
void events_catch_up(void);

#endif
