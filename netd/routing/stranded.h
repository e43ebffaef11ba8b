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
 */
#ifndef NETD_ROUTING_STRANDED_H
#define NETD_ROUTING_STRANDED_H

/* Does so, and takes the facts out of the state. A failure is only logged. */
void stranded_close(void);

/* Only takes the facts out. */
void stranded_forget(void);

#endif
