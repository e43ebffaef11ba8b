/*
 * Closes the TCP connections that a change has cut off, so that programs learn
 * of it at once. The change leaves a fact, which outlives a crash:
 *
 *   FACT_CLOSING_NETWORK    those marked for it, unless it is still there and
 *                           they chose it with its permission
 *   FACT_CLOSING_NEW_USERS  theirs, unless they may pass a secure VPN by
 *   FACT_CLOSING_INTERFACE  those from its addresses, and
 *   FACT_CLOSING_OLD_USERS  theirs, if the rules no longer lead them out by the
 *                           interface that has their address
 *   FACT_CLOSING_UPLINK     those from its addresses to what it has lost
 *
 * The first kind spares a socket that was only marked for the default network, and
 * uses an interface outside that network.
 */
#ifndef DAEMON_ROUTING_STRANDED_H
#define DAEMON_ROUTING_STRANDED_H

#include "daemon/kernel/addresses.h"

/* The next call also closes those from this address, unless it has returned. */
void stranded_note_address(const struct address *address);

/* Does so, and takes the facts out of the state. A failure is only logged. */
void stranded_close(void);

/* Only takes the facts out. */
void stranded_forget(void);

#endif
