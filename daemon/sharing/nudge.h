/*
 * A client that only waits for data would never learn that its connection has ended,
 * and a reset needs a sequence number that only the client knows. A stray SYN-ACK
 * makes it send that number (RFC 5961), and the filter answers with the reset.
 */
#ifndef DAEMON_SHARING_NUDGE_H
#define DAEMON_SHARING_NUDGE_H

#include "daemon/kernel/conntrack.h"

/* If this fails, the client gets its reset when it next sends. */
void nudge_client(const struct masqueraded *flow);

#endif
