/*
 * The resolver's sockets on port 53. The daemon holds them, so that queries wait
 * while the resolver's process starts again.
 */
#ifndef DAEMON_RESOLVER_LISTENERS_H
#define DAEMON_RESOLVER_LISTENERS_H

#include "daemon/kernel/routes.h"
#include "daemon/server/helper_protocol.h"

#define DNS_PORT 53
#define MAX_GIVEN_ADDRESSES 4
#define MAX_ADDRESSES (HELPER_MAX_LISTENERS / 2)

struct listeners {
	size_t count;
	struct path addresses[MAX_ADDRESSES]; /* as their destinations */
	int fds[MAX_ADDRESSES][2]; /* UDP, and TCP */
};

/* Adds an address, unless it is there. False for a wildcard, or one too many. */
bool listeners_add(struct listeners *some, const char *word);

/* Those of `resolver listen`, or else those of --dns. They are not open. */
struct listeners listeners_wanted(void);
bool listeners_set_option(const char *word);

/* Those that are open. */
const struct listeners *listeners_open(void);

/*
 * Opens and closes sockets to agree with listeners_wanted(), or changes nothing.
 * It adds the addresses of shared interfaces, but logs and leaves out one that it
 * cannot have. Only after listeners_try_again() does it ask for that one again.
 */
int listeners_sync(bool *changed);
void listeners_try_again(void);

#endif
