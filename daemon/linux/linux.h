/* What the files of this folder share, besides kernel.h and netlink. */
#ifndef DAEMON_LINUX_LINUX_H
#define DAEMON_LINUX_LINUX_H

#include "daemon/kernel/filter.h"
#include "daemon/kernel/types.h"

/* The alias of each link that the daemon makes. */
#define OWN_LINK_ALIAS "netutilsd"

void events_tell(const struct event *event);

/* Each starts a source of events. The last logs why it cannot, and goes on without. */
int routers_listen(const struct account *user);
int neighbours_listen(void);
int nft_watch(void);
void leases_watch(const char *socket_path);

void nft_catch_up(void);
int workers_start(void);

/* The descriptor of the state's folder. */
int state_folder(void);

int filter_write_xtables(enum filter_table table, const struct array *terms,
			 unsigned int milliseconds);
int marks_write_nftables(const struct array *old, const struct array *new);

/* Whether the installed tayga opens its device with IFF_MULTI_QUEUE. */
bool tayga_is_multi_queue(void);

/*
 * Starts tayga, confined. It has to open a device that may be root's
 * alone. It stays root with no capability but those to change its user, and `words`
 * have to make it do that. It gets `input` as its descriptor 3.
 *
 * `*output` is a socket with its standard output. When that is closed, as by the
 * daemon's end, the program gets SIGIO, which ends it.
 */
int spawn_tayga(const char *const *words, int input, int *output, pid_t *pid);

#endif
