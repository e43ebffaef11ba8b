/* The translator that a link should have, given its addresses and a NAT64 prefix. */
#ifndef DAEMON_TRANSLATION_PLAN_H
#define DAEMON_TRANSLATION_PLAN_H

#include "daemon/kernel/links.h"
#include "daemon/kernel/nat64.h"
#include "daemon/model/fact.h"

/* `addresses` are the host's. One that the link has made up for itself does not count. */
bool link_has_ipv4(const struct link *link, const struct array *addresses);

/* The /64 of its best IPv6 address. That of its translator stays while it is good. */
bool link_find_subnet(const struct link *link, const struct array *addresses,
		      struct path *subnet);

/*
 * Fills in a FACT_TRANSLATOR. It keeps the name and the addresses of the one that the
 * link has, where it can. Returns why there can be none, or NULL.
 */
const char *plan_translator(const struct link *link, const struct path *subnet,
			    const struct nat64_prefix *prefix,
			    struct fact *translator);

#endif
