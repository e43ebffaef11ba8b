/* The encapsulation of a route or of one of its next hops. */
#ifndef POLICY_IP_ENCAP_H
#define POLICY_IP_ENCAP_H

#include "policy/ip/ip.h"

/*
 * Reads the type after `encap` and the words that ip gives to that type, and
 * stops at the first that is the route's again. `limit` is for ip_reserve().
 */
bool ip_encap_read(struct ip_reader *ip, size_t limit);

#endif
