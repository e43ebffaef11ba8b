/* The TCP connections of the daemon's namespace, and a way to close one. */
#ifndef DAEMON_KERNEL_CONNECTIONS_H
#define DAEMON_KERNEL_CONNECTIONS_H

#include <linux/inet_diag.h>

#include "daemon/kernel/routes.h"

struct connection {
	struct inet_diag_req_v2 name;
	struct flow flow;
};

/* Adds those that leave the host and that a program may be waiting on. */
int connections_list(struct array *connections);

/* Closing one that has closed by itself succeeds. */
int connection_close(const struct connection *connection);

#endif
