/* Who a peer is, and what the wrapper's rules let it send. */
#ifndef DAEMON_SERVER_TRUST_H
#define DAEMON_SERVER_TRUST_H

#include "base/text.h"
#include "daemon/server/call.h"

#define TRUST_MAX_PLATFORM_UIDS 64

/* False if there are too many. */
bool trust_add_platform_uid(uid_t uid);

/* Those that were added, without root. */
const uid_t *trust_platform_uids(size_t *count);

/* Whether it is root or a platform uid. */
bool trust_is_platform(uid_t uid);

/* Fills in all but `control`, from a uid and an SELinux context or "". */
void trust_identify(struct peer *peer, uid_t uid, const char *context);

/* Judges the call as the wrapper would, and adds to `reason` if it refuses. */
bool trust_rules_allow(const struct call *call, struct text *reason);

#endif
