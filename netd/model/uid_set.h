/* The uids that the facts name, as a set for nf_tables. */
#ifndef NETD_MODEL_UID_SET_H
#define NETD_MODEL_UID_SET_H

#include "netd/kernel/nft/keys.h"
#include "netd/model/state.h"

/*
 * The users of `vpn`, if not NULL, and those who may have `bits` in a mark. The
 * caller frees the set.
 */
struct array uid_set_of(const struct fact *vpn, uint32_t bits);

#endif
