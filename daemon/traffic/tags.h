/* Whom a socket's traffic is billed to. A tag goes when its socket does. */
#ifndef DAEMON_TRAFFIC_TAGS_H
#define DAEMON_TRAFFIC_TAGS_H

#include <stdint.h>

#include "daemon/traffic/maps.h"

/*
 * Both give -ENOTSOCK or -EAFNOSUPPORT for what is no IP socket, and -EXDEV
 * for a socket of another network namespace.
 */
int tag_set(struct maps *maps, int socket_fd, uint32_t uid, uint32_t tag);
int tag_clear(struct maps *maps, int socket_fd);

#endif
