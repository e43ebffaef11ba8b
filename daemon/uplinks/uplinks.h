/* The feature that validates networks, and makes the best uplink the default. */
#ifndef DAEMON_UPLINKS_UPLINKS_H
#define DAEMON_UPLINKS_UPLINKS_H

#include "daemon/server/feature.h"

extern const struct feature uplinks_feature;

#endif
