/*
 * The numbers of the daemon's routing tables. A guest does not share a table with
 * its host: if the host has routes under the usual number, the daemon's table moves.
 */
#ifndef DAEMON_ROUTING_TABLES_H
#define DAEMON_ROUTING_TABLES_H

#include "daemon/kernel/links.h"
#include "daemon/model/fact.h"

/* `link` is only needed for TABLE_OF_INTERFACE. */
uint32_t table_number(const struct link *link, enum route_table table);

/* The table that keeps a secure VPN closed. See closure.h. */
uint32_t table_of_closure(uint32_t net_id);

/* Whether the daemon never has routes under this number, as with `main`. */
bool table_is_hosts(uint32_t number);

/* The host has a route in this table, and the daemon is not using it. */
void tables_avoid(uint32_t number);

/* Avoids each table that only the host has routes in, or that has moved before. */
int tables_survey(void);

#endif
