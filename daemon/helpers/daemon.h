/* A helper's side of daemon/server/helper_protocol.h. It ends when the daemon does. */
#ifndef DAEMON_HELPERS_DAEMON_H
#define DAEMON_HELPERS_DAEMON_H

#include "daemon/server/helper_protocol.h"

/* Opens the loop, which then calls `received` with each of the daemon's messages. */
void daemon_attach(void (*received)(const struct helper_message *message));

/* Delivers the messages that wait, so that what follows is up to date. */
void daemon_catch_up(void);

void daemon_send(const struct helper_message *message);

void daemon_name_service(uint32_t net_id, struct name_service *service);

/* A non-blocking socket on that network, or -1 with errno set. */
int daemon_socket(uint32_t net_id, int family, int type);

#endif
