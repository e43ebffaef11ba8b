/* The BPF program on a translator's link. It stays there when the daemon ends. */
#ifndef DAEMON_TRANSLATION_FAST_PATH_H
#define DAEMON_TRANSLATION_FAST_PATH_H

#include "daemon/model/fact.h"

/* Replaces the link's program in one step, or changes nothing. */
int fast_path_attach(const struct fact *translator, unsigned int ifindex);

#endif
