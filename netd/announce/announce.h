/* The feature that sends netd's broadcasts about interfaces, addresses and routes. */
#ifndef NETD_ANNOUNCE_ANNOUNCE_H
#define NETD_ANNOUNCE_ANNOUNCE_H

#include "netd/server/feature.h"

extern const struct feature announce_feature;

#endif
