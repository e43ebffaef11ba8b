/* The feature that looks names up by network. The work is netd/helpers/resolver.c's. */
#ifndef NETD_RESOLVER_RESOLVER_H
#define NETD_RESOLVER_RESOLVER_H

#include "netd/server/feature.h"

extern const struct feature resolver_feature;

/* From commands.c and lookups.c. */
extern const struct handler resolver_handlers[], lookup_handlers[];

#endif
