/* Whether a network's data costs money. */
#ifndef DAEMON_MODEL_METERED_H
#define DAEMON_MODEL_METERED_H

#include <stdbool.h>
#include <stdint.h>

/* For --metered and --unmetered. The name stays in place. Logs why it returns false. */
bool metered_set_option(const char *interface, bool metered);

/*
 * `network metered` decides. Without it, any metered interface does: one that an
 * option names as such, or else one that is named as a modem's are.
 */
bool network_is_metered(uint32_t net_id);

/* As its network is, if it has one. A VPN is taken to run over the default network. */
bool interface_is_metered(const char *name);

#endif
