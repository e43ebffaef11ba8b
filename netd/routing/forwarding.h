/* The kernel's switches that routing needs. */
#ifndef NETD_ROUTING_FORWARDING_H
#define NETD_ROUTING_FORWARDING_H

/* Makes replies and accepted sockets take the mark of what came in. */
int sysctl_reflect_marks(void);

/*
 * Adds to the state which families the host does not forward. Store that before
 * forwarding is turned on, so that no crash can lose it.
 */
int sysctl_note_forwarding(void);

/*
 * Turns forwarding on while there is a requester. Else turns off what the host
 * had off, and takes the notes out of the state.
 */
int sysctl_set_forwarding(void);

#endif
