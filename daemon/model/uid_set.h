/* The uids that the facts name, as a set for nf_tables. */
#ifndef DAEMON_MODEL_UID_SET_H
#define DAEMON_MODEL_UID_SET_H

#include "daemon/kernel/nft/keys.h"
#include "daemon/model/state.h"

/*
 * The users of `vpn`, if not NULL, and those who may have `bits` in a mark. The
 * caller frees the set.
 */
struct array uid_set_of(const struct fact *vpn, uint32_t bits);

#endif
