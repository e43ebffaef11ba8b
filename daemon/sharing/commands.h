/* `share ...` and `nat ...`, and the facts that the first shares with --share. */
#ifndef DAEMON_SHARING_COMMANDS_H
#define DAEMON_SHARING_COMMANDS_H

#include "daemon/server/feature.h"

extern const struct handler sharing_handlers[];

/* The interface joins the local network. It need not exist yet. */
int share_add(const char *interface, const char *origin);
int share_remove(const char *interface);

#endif
