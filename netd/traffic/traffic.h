/* The feature that accounts traffic by app, with its firewall and quotas. */
#ifndef NETD_TRAFFIC_TRAFFIC_H
#define NETD_TRAFFIC_TRAFFIC_H

#include "netd/server/feature.h"

/* In a build without libbpf, it only says that it was left out. */
extern const struct feature traffic_feature;

#endif
