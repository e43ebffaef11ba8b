/*
 * Asks a network's servers, and caches the answer. Those who ask the same share one
 * exchange. A server that is slow is not given up, but the next is asked as well.
 */
#ifndef DAEMON_HELPERS_UPSTREAM_H
#define DAEMON_HELPERS_UPSTREAM_H

#include "daemon/helpers/network.h"
#include "daemon/helpers/places.h"

/* These two bound the resolver's sockets, and its memory: 3 MB with eight silent servers. */
#define UPSTREAM_MAX_ASKERS 512
#define UPSTREAM_SERVERS_AT_ONCE 4

/* Its owner keeps it in place until it is answered or withdrawn. */
struct asker {
	/*
	 * The answer is NULL if no server has given one, or the asker has lost its place.
	 * It must not ask or withdraw, nor call for a network.
	 */
	void (*answered)(struct asker *asker, const struct dns_answer *answer);
	/* These are upstream.c's own, and start as 0. */
	struct exchange *exchange;
	LIST_ENTRY(asker) in_exchange;
};

/*
 * It may fail another asker to make room. False if the claimant has its share of the
 * places already, and the asker is then never called.
 */
bool upstream_ask(const struct network *network, const struct dns_key *key,
		  struct claimant claimant, struct asker *asker);

/* Does nothing if it does not wait. */
void upstream_withdraw(struct asker *asker);

/* Ends every exchange without an answer. */
void upstream_fail_all(void);

#endif
