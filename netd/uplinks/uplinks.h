/* The feature that validates networks, and makes the best uplink the default. */
#ifndef NETD_UPLINKS_UPLINKS_H
#define NETD_UPLINKS_UPLINKS_H

#include "netd/server/feature.h"

extern const struct feature uplinks_feature;

#endif
