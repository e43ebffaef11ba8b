/* The feature that does Android's routing by network. */
#ifndef DAEMON_ROUTING_ROUTING_H
#define DAEMON_ROUTING_ROUTING_H

#include "daemon/server/feature.h"

extern const struct feature routing_feature;

/* Each is in the command_*.c file of its name. */
extern const struct handler network_handlers[], ipfwd_handlers[],
	socket_handlers[], status_handlers[];

/* In command_status.c. */
void describe_packet_filter(struct call *call);

#endif
