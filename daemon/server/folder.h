/* Folders that are the daemon's alone. Both calls return why they failed, or NULL. */
#ifndef DAEMON_SERVER_FOLDER_H
#define DAEMON_SERVER_FOLDER_H

#include <sys/types.h>

/* Makes it if need be, and checks that others cannot write to it. */
const char *own_folder_open(const char *path, mode_t mode, int *fd);

/* Locks it against a second daemon, by a file of this name, until `*lock` is closed. */
const char *own_folder_lock(int fd, const char *name, int *lock);

#endif
