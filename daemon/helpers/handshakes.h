/* Measures the loss on the way to a server, by TCP handshakes that it does not complete. */
#ifndef DAEMON_HELPERS_HANDSHAKES_H
#define DAEMON_HELPERS_HANDSHAKES_H

#include <sys/socket.h>

#include "daemon/server/helper_protocol.h"

/* It takes the round trip from `result`, and sets `sent` and `lost` there. */
void handshakes_measure(const struct sockaddr_storage *server,
			struct helper_message *result);

#endif
