/* What the listings that a firewall was read from cannot show. */
#ifndef COMPANION_AUDIT_LISTING_LIMITS_H
#define COMPANION_AUDIT_LISTING_LIMITS_H

#include "companion/audit/firewall.h"

/* Adds a sentence for each limit. A dump and the kernel have none. */
void listing_limits_find(const struct firewall *firewall,
			 struct strings *limits);

#endif
