/* The two listening sockets. */
#ifndef DAEMON_SERVER_SERVER_H
#define DAEMON_SERVER_SERVER_H

#include <stdbool.h>
#include <sys/types.h>

/* Logs and returns false if the path cannot be used, or a daemon is there. */
bool server_check(const char *path);

/*
 * Listens at `path` for root and `group`, and beside it for everyone. Logs why
 * it returns false.
 */
bool server_open(const char *path, gid_t group);

void server_close(void);

#endif
