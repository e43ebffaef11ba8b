/* Starts what the model observes for the features, and has its options. */
#ifndef DAEMON_MODEL_OBSERVE_H
#define DAEMON_MODEL_OBSERVE_H

#include "daemon/server/feature.h"

extern const struct feature observe_feature;

#endif
