/* Routing tables and route types, which ip route and ip rule read alike. */
#ifndef POLICY_IP_ROUTING_H
#define POLICY_IP_ROUTING_H

#include "policy/ip/ip.h"

/* What the `table` words so far hold, which decides what one more does. */
struct ip_tables {
	bool large; /* a number above 255 */
	bool named; /* a name whose number only ip can look up */
};

/*
 * Takes the word last read into `table`. ip sends a number above 255 in an
 * attribute, which beats a smaller one in either order; where a name leaves
 * the winner open, each gets a value. `zero` is the value for table 0.
 */
bool ip_table_add(struct ip_reader *ip, struct ip_tables *tables,
		  const char *zero);

/* Adds the word last read, a table in the same spelling, to another field. */
bool ip_table_add_to(struct ip_reader *ip, enum field field);

/* Reads the next word if it names a route type. Its id is the RTN_ number. */
const struct keyword *ip_route_type(struct ip_reader *ip);

#endif
