/* The interfaces that the facts name, as sets for nf_tables. The caller frees each. */
#ifndef DAEMON_MODEL_INTERFACE_SET_H
#define DAEMON_MODEL_INTERFACE_SET_H

#include "daemon/kernel/nft/keys.h"
#include "daemon/model/state.h"

/* Those of the networks that `holds` is true for. */
struct array interfaces_where(bool (*holds)(const struct fact *network));

/* The `interface` of each of these facts. */
struct array interfaces_in(struct facts some);

#endif
