/*
 * Each network's name servers and search domains. Those of `resolver setnetdns`
 * stand alone. Without them, those of its links' leases and advertisements count.
 */
#ifndef DAEMON_MODEL_NAMES_H
#define DAEMON_MODEL_NAMES_H

#include "daemon/model/observer.h"
#include "daemon/model/state.h"
#include "daemon/server/helper_protocol.h"

int names_start(void);

/* The observer hears when names_of(), a portal or a NAT64 prefix may have changed. */
void names_observe(struct observer *observer);

void names_of(uint32_t net_id, struct name_service *service);

/* Says that the network's cached answers may be wrong from now on. */
void names_flush(uint32_t net_id);

#endif
