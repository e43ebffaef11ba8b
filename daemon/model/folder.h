/* The folder that holds the daemon's state. */
#ifndef DAEMON_MODEL_FOLDER_H
#define DAEMON_MODEL_FOLDER_H

#include <sys/types.h>

/* Makes any folder if need be. Returns why others could write to it, or NULL. */
const char *own_folder_open(const char *path, mode_t mode, int *fd);

/*
 * Makes it if need be, and locks it against a second daemon. Returns its
 * descriptor, or logs why it returns -1.
 */
int state_folder_open(const char *path);

/* That descriptor again. */
int state_folder(void);

#endif
