/* Puts the programs into the kernel, or takes over from an earlier daemon. */
#ifndef DAEMON_TRAFFIC_LOADER_H
#define DAEMON_TRAFFIC_LOADER_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "daemon/kernel/bpf/pins.h"
#include "daemon/traffic/maps.h"

struct loader_options {
	uint32_t first_app_uid;
	gid_t group; /* of those who run iptables without being root, or -1 */
};

struct loader {
	struct pins pins;
	struct bpf_object *object;
	struct maps maps;
	bool uses_xtables; /* for the totals and quotas */
};

/*
 * Pinned maps are kept, and each running program is swapped for ours in one
 * step. If it fails it logs why, and leaves nothing of a first start behind.
 */
bool loader_start(struct loader *loader, const struct loader_options *options);

/* Takes rules, programs and maps away. It waits as xtables_lock() does. */
int loader_detach(struct loader *loader, unsigned int milliseconds);

/* Lets go. Whatever is pinned goes on. */
void loader_stop(struct loader *loader);

#endif
