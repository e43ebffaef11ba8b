/* One connection: its requests in turn, and its queue of replies. */
#ifndef NETD_SERVER_CLIENT_H
#define NETD_SERVER_CLIENT_H

#include "netd/server/call.h"

/* There are four kinds: privileged or not, on either socket. */
#define CLIENTS_OF_A_KIND 256

/* Takes over the descriptor. If its kind has no room, another has to go. */
void client_add(int fd, const struct peer *peer);

void clients_close(void);

#endif
