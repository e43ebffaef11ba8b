/* The host's switches for forwarding, which the daemon borrows and gives back. */
#ifndef NETD_ROUTING_FORWARDING_H
#define NETD_ROUTING_FORWARDING_H

/*
 * Adds a note for each family that the host does not forward. Store the notes
 * before forwarding is turned on, so that no crash can lose them.
 */
int forwarding_note_host(void);

/*
 * Turns forwarding on while there is a requester. Otherwise it turns off what
 * the host had off, and takes the notes out of the state.
 */
int forwarding_sync(void);

#endif
