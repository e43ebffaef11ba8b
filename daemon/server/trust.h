/* Who a peer is, and what the wrapper's rules let it send. */
#ifndef DAEMON_SERVER_TRUST_H
#define DAEMON_SERVER_TRUST_H

#include "base/text.h"
#include "daemon/server/call.h"

/* Fills in all but `control` and `privileged`, from a uid and an SELinux context or "". */
void trust_identify(struct peer *peer, uid_t uid, const char *context);

/* Judges the call as the wrapper would, and adds to `reason` if it refuses. */
bool trust_rules_allow(const struct call *call, struct text *reason);

#endif
