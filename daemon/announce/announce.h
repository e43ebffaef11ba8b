/* The feature that sends netd's broadcasts about interfaces, addresses and routes. */
#ifndef DAEMON_ANNOUNCE_ANNOUNCE_H
#define DAEMON_ANNOUNCE_ANNOUNCE_H

#include "daemon/server/feature.h"

extern const struct feature announce_feature;

#endif
