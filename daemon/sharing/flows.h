/*
 * A masqueraded flow keeps the address of the uplink that it started on. Once the
 * kernel has forgotten it, its next packet starts anew on today's uplink.
 */
#ifndef DAEMON_SHARING_FLOWS_H
#define DAEMON_SHARING_FLOWS_H

#include "daemon/model/state.h"

/*
 * Ends the flows of shared interfaces that have another uplink now, and those that
 * the changes have taken their NAT from. It logs a failure.
 */
void flows_follow(struct changes changes);

#endif
