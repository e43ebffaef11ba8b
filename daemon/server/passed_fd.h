/*
 * Descriptors from a peer, who can make their last close() block: a socket
 * with SO_LINGER and unsent data, or a file of its own FUSE server.
 */
#ifndef DAEMON_SERVER_PASSED_FD_H
#define DAEMON_SERVER_PASSED_FD_H

#include <sys/types.h>

/* Installs a handler of SIGALRM. */
void passed_fd_init(void);

/*
 * As recv(), but returns a negative errno. `*fd` is the socket that came with
 * the bytes, or -1. Any other descriptor is dropped.
 */
ssize_t passed_fd_receive(int from, void *bytes, size_t size, int *fd);

/* Closes a socket within about a millisecond. */
void passed_fd_close(int fd);

#endif
