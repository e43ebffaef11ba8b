/* The host's switches for forwarding, which the daemon borrows and gives back. */
#ifndef DAEMON_ROUTING_FORWARDING_H
#define DAEMON_ROUTING_FORWARDING_H

#include <stdbool.h>

/* A requester or a shared interface needs both families, and a translator IPv6. */
bool forwarding_is_wanted(void);

/*
 * Adds notes for each wanted family that the host does not forward, and for the
 * settings that change with it. Store them before forwarding is turned on, so that
 * no crash can lose them. Both families are wanted `for_request`.
 */
int forwarding_note_host(bool for_request);

/* Puts back what the host had for the other families, and removes their notes. */
int forwarding_give_back(void);

/* The same, and turns the wanted ones on. */
int forwarding_sync(void);

#endif
