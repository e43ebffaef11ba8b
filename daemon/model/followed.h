/*
 * What other programs have set up on shared links, and on those of networks that
 * follow the host. It is read from the kernel and never stored.
 */
#ifndef DAEMON_MODEL_FOLLOWED_H
#define DAEMON_MODEL_FOLLOWED_H

#include "daemon/kernel/addresses.h"
#include "daemon/kernel/routes.h"
#include "daemon/model/observer.h"

int followed_start(void);

/* The observer hears when the next refresh may find something else. */
void followed_observe(struct observer *observer);

/* Reads the kernel again, if that or the facts have changed. */
int followed_refresh(void);

/* Their `struct host_route` in `main`: by link, by prefix, and then best first. */
const struct array *followed_routes(void);

/* Their `struct address` that are routable. */
const struct array *followed_addresses(void);

#endif
