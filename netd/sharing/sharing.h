/* The feature that shares the uplinks with a LAN, and does `nat`. */
#ifndef NETD_SHARING_SHARING_H
#define NETD_SHARING_SHARING_H

#include "netd/server/feature.h"

/* It starts before routing, so that a filter stands before a rule opens the way. */
extern const struct feature sharing_feature;

#endif
