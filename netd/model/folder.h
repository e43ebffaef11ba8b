/* The folder that holds the daemon's state. */
#ifndef NETD_MODEL_FOLDER_H
#define NETD_MODEL_FOLDER_H

/*
 * Makes it if need be, and locks it against a second daemon. Returns its
 * descriptor, or logs why it returns -1.
 */
int state_folder_open(const char *path);

/* That descriptor again. */
int state_folder(void);

#endif
