/* Asks a network's name servers for its NAT64 prefix (RFC 7050), through a helper. */
#ifndef DAEMON_TRANSLATION_DISCOVERY_H
#define DAEMON_TRANSLATION_DISCOVERY_H

#include "daemon/kernel/nat64.h"
#include "daemon/model/helper.h"

/* It starts as zeros, and its owner keeps it in place until discovery_stop(). */
struct discovery {
	struct nat64_prefix prefix; /* by the last answer */
	bool is_pending; /* the first question is still under way */
	/* The rest is discovery.c's own. */
	struct helper helper;
	struct timer timer;
	void (*changed)(void);
	uint32_t net_id;
	uint64_t setup; /* a hash of the network's name service */
	unsigned int retry_ms;
};

/*
 * Asks now, unless it has asked the same servers before. It asks again from time to
 * time, and calls `changed` after each result.
 */
void discovery_keep_up(struct discovery *discovery, uint32_t net_id,
		       void (*changed)(void));

/* Forgets the prefix too. */
void discovery_stop(struct discovery *discovery);

#endif
