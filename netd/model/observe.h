/* Starts what the model observes for the features, and has its options. */
#ifndef NETD_MODEL_OBSERVE_H
#define NETD_MODEL_OBSERVE_H

#include "netd/server/feature.h"

extern const struct feature observe_feature;

#endif
