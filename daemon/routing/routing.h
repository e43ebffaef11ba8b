/*
 * The feature that does Android's routing by network. The model for its rules is slide 14 of
 * "Networking In Your Pocket" (Lorenzo Colitti and Erik Kline, netdev 1.1, 2016), with
 * Android 9's changes. tests/daemon/vpn.test checks the list for that slide's phone.
 */
#ifndef DAEMON_ROUTING_ROUTING_H
#define DAEMON_ROUTING_ROUTING_H

#include "daemon/core/feature.h"

/* Each is in the command_*.c file of its name. */
extern const struct handler network_handlers[], ipfwd_handlers[],
	socket_handlers[];

/* The rules that concern one physical network alone, and all the others. */
void plan_network_rules(const struct model *model, const struct fact *network,
			struct array *rules);
void plan_shared_rules(const struct model *model,
		       const struct array *reach_rows, struct array *rules);

void plan_routes(const struct model *model, const struct fact *network,
		 struct array *routes);
void plan_guard(const struct model *model, struct array *table);
void plan_tunnel_table(const struct model *model, struct array *table);
void plan_refusal_filter(const struct model *model, struct array *table);

/* These follow the rows of reach_table(). The second is a part of the first. */
void plan_reach_filter(const struct model *model, const struct array *rows,
		       struct array *table);
void plan_shelter(const struct model *model, const struct array *rows,
		  struct array *table);
void plan_port_forwards(const struct model *model, const struct array *rows,
			struct array *table);

#endif
