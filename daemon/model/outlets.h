/* Where the packets go that this host forwards. */
#ifndef DAEMON_MODEL_OUTLETS_H
#define DAEMON_MODEL_OUTLETS_H

#include "daemon/model/state.h"

/* Whether `ipfwd enable` or a shared interface needs the host to forward. */
bool forwarding_is_asked_for(void);

/*
 * The interfaces that packets from `from` may leave by, in the order of their use.
 * They are those of `ipfwd add`, or else the default network's if `from` is shared.
 * The caller frees the array, whose items are names in IF_NAMESIZE bytes.
 */
struct array outlets_of(const char *from);

/* The network of the first of them, or NET_ID_UNSET. */
uint32_t outlets_network(const char *from);

#endif
