/* The feature that has the kernel mark the sockets of the daemon's cgroup. */
#ifndef DAEMON_MARKING_MARKING_H
#define DAEMON_MARKING_MARKING_H

#include "daemon/server/feature.h"

/* In a build without libbpf, it only says that it was left out. */
extern const struct feature marking_feature;

#endif
