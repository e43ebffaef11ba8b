/*
 * Each network's name servers and search domains. Those of `resolver setnetdns` come
 * first, and then those of a --vpn. Without them, its leases and advertisements count.
 */
#ifndef DAEMON_MODEL_NAMES_H
#define DAEMON_MODEL_NAMES_H

#include "daemon/model/model.h"
#include "daemon/server/helper_protocol.h"

void names_of(const struct model *model, uint32_t net_id,
	      struct name_service *service);

/*
 * Whether the network's zones count for askers that have not selected it. They do for the
 * default network and a split tunnel, and never for a full tunnel.
 */
bool names_go_by_zone(const struct model *model, uint32_t net_id);

/* Says that the network's cached answers may be wrong from now on. */
void names_flush(struct model *model, uint32_t net_id);

/* Call it for each fact that has come or gone. */
void names_follow(struct model *model, const struct fact *changed);

#endif
