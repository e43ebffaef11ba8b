/* The interfaces that the facts name, as sets for nf_tables. The caller frees each. */
#ifndef NETD_MODEL_INTERFACE_SET_H
#define NETD_MODEL_INTERFACE_SET_H

#include "netd/kernel/nft/keys.h"
#include "netd/model/state.h"

/* Those of the networks that `holds` is true for. */
struct array interfaces_where(bool (*holds)(const struct fact *network));

/* The `interface` of each of these facts. */
struct array interfaces_in(struct facts some);

#endif
