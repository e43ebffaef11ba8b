/* Tells the resolver's clients apart: those on this host by uid, and others by address. */
#ifndef DAEMON_HELPERS_PEERS_H
#define DAEMON_HELPERS_PEERS_H

#include <netinet/in.h>

#include "daemon/helpers/places.h"

/*
 * Call it before the process is confined, with a UDP listener. Where the kernel does
 * not tell who owns a socket, each port on this host counts as a client.
 */
void peers_open(int listener);

/* The peer's address is of the listener's family. */
struct claimant peers_identify(int listener, uint8_t protocol,
			       const struct sockaddr_in6 *peer);

#endif
