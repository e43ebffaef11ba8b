/*
 * What the hooks of DHCP clients leave in the folder SOCKET.leases. Each file is
 * named INTERFACE@CLIENT, and has `nameserver` and `search` lines as resolv.conf
 * does. As files, leases outlast the daemon, and may come before it has started.
 */
#ifndef DAEMON_MODEL_LEASES_H
#define DAEMON_MODEL_LEASES_H

#include <net/if.h>

#include "base/array.h"
#include "daemon/model/observer.h"
#include "daemon/model/values.h"

struct lease_item {
	char interface[IF_NAMESIZE];
	bool is_server; /* or else a search domain */
	char word[REQUESTER_SIZE]; /* not checked yet */
};

/* Makes the folder and watches it. Logs why it cannot, and goes on without. */
void leases_start(struct observer *observer);

/* Every `struct lease_item`, in the order of the files' names and lines. */
const struct array *leases_all(void);

#endif
