#ifndef DAEMON_HELPERS_CONFINED_H
#define DAEMON_HELPERS_CONFINED_H

#include "daemon/confine/confine.h"

/* Each helper calls this before it reads from the network. If it fails, the process ends. */
void become_confined(enum confined process);

#endif
