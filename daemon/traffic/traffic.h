/* The feature that accounts traffic by app, with its firewall and quotas. */
#ifndef DAEMON_TRAFFIC_TRAFFIC_H
#define DAEMON_TRAFFIC_TRAFFIC_H

#include "daemon/core/daemon.h"

/* Each is in the command_*.c file of its name. While accounting is off, none is called. */
extern const struct handler traffic_handlers[], firewall_handlers[],
	bandwidth_handlers[];

/* A request whose reply waits until the accounts are saved. */
struct saving {
	struct save_request request; /* first, so that it is the whole */
	struct daemon *daemon;
	struct later_reply later;
	struct timer retry;
	uint64_t give_up_at;
};

/* `request.done` replies by `later`, and frees the whole. */
void save_and_reply(struct daemon *daemon, struct call *call,
		    struct save_request request);

#endif
