/* The host's switches for forwarding, which the daemon borrows and gives back. */
#ifndef NETD_ROUTING_FORWARDING_H
#define NETD_ROUTING_FORWARDING_H

/*
 * Adds notes for each family that the host does not forward, and for the settings
 * that change with it. Store them before forwarding is turned on, so that no crash
 * can lose them.
 */
int forwarding_note_host(void);

/*
 * Turns forwarding on while there is a requester. Otherwise it puts back what the
 * host had, and takes the notes out of the state.
 */
int forwarding_sync(void);

#endif
