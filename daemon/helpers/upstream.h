/*
 * Asks a network's servers, and caches the answer. Those who ask the same share one
 * exchange. A server that is slow is not given up, but the next is asked as well.
 */
#ifndef DAEMON_HELPERS_UPSTREAM_H
#define DAEMON_HELPERS_UPSTREAM_H

#include "daemon/helpers/network.h"

/* Its owner keeps it in place until it is answered or withdrawn. */
struct asker {
	/* It is called from the loop, with NULL if no server has answered. */
	void (*answered)(struct asker *asker, const struct dns_answer *answer);
	struct asker *next; /* upstream.c's own */
};

/* False if too many wait already. The asker is then never called. */
bool upstream_ask(const struct network *network, const struct dns_key *key,
		  struct asker *asker);

/* Does nothing if it does not wait. */
void upstream_withdraw(const struct asker *asker);

/* Ends every exchange without an answer. */
void upstream_fail_all(void);

#endif
