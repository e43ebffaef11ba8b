/* Android's multi-network routing, as a module of the daemon. */
#ifndef NETD_ROUTING_ROUTING_H
#define NETD_ROUTING_ROUTING_H

#include "netd/server/feature.h"

extern const struct module routing_module;

/* In place of a start: removes all that it has made. Logs why it returns false. */
bool routing_reset(int state_fd);

/* For its handlers: catches up with the interfaces, before any change. */
void routing_begin(void);

/*
 * Makes the state's open changes real and stores them, or, given an `error` or
 * meeting one, undoes them all. Returns 0 or the error; on -EWOULDBLOCK,
 * postpone the call.
 */
int routing_commit(const struct call *call, int error);

void command_network(struct call *call);
void command_ipfwd(struct call *call);
void command_socket(struct call *call);
void command_status(struct call *call);

#endif
