/* Who answers a name: the resolver itself, or which network. No I/O. */
#ifndef DAEMON_HELPERS_ZONES_H
#define DAEMON_HELPERS_ZONES_H

#include "daemon/helpers/dns.h"

/* Whether it is `localhost`, a name under that, or a loopback address's reverse name (RFC 6761). */
bool zones_is_local(const struct dns_key *key);

/* The answer for such a name, to be freed. NULL for want of memory. */
struct dns_answer *zones_answer_local(const struct dns_key *key);

/* The network that this one's zones give the name to, which may be itself. */
uint32_t zones_network(const struct name_service *service,
		       const struct dns_key *key);

#endif
