/* The feature that looks names up by network. The work is daemon/helpers/resolver.c's. */
#ifndef DAEMON_RESOLVER_RESOLVER_H
#define DAEMON_RESOLVER_RESOLVER_H

#include "daemon/server/feature.h"

extern const struct feature resolver_feature;

/* From commands.c and lookups.c. */
extern const struct handler resolver_handlers[], lookup_handlers[];

#endif
