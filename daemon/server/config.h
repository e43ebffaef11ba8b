/* A file of options. Each line is KEY = VALUE, with a long option as its key. */
#ifndef DAEMON_SERVER_CONFIG_H
#define DAEMON_SERVER_CONFIG_H

#include "daemon/server/feature.h"

/* Sets each option in the file. Logs the line and the cause if it returns false. */
bool config_read(const struct feature *const *features, const char *path);

#endif
