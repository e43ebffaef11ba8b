/* The feature that accounts traffic by app, with its firewall and quotas. */
#ifndef DAEMON_TRAFFIC_TRAFFIC_H
#define DAEMON_TRAFFIC_TRAFFIC_H

#include "daemon/server/feature.h"

/* In a build without libbpf, it only says that it was left out. */
extern const struct feature traffic_feature;

#endif
