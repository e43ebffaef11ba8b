/* The feature that does Android's routing by network. */
#ifndef NETD_ROUTING_ROUTING_H
#define NETD_ROUTING_ROUTING_H

#include "netd/server/feature.h"

extern const struct feature routing_feature;

/* Each is in the command_*.c file of its name. */
extern const struct handler network_handlers[], ipfwd_handlers[],
	socket_handlers[], status_handlers[];

/* In command_status.c. */
void describe_packet_filter(struct call *call);

#endif
