/* The feature that shares the uplinks with a LAN, and does `nat`. */
#ifndef DAEMON_SHARING_SHARING_H
#define DAEMON_SHARING_SHARING_H

#include "daemon/server/feature.h"

/* It starts before routing, so that a filter stands before a rule opens the way. */
extern const struct feature sharing_feature;

#endif
