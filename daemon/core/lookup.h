/* Looks a name up on one network from time to time, through a helper. */
#ifndef DAEMON_CORE_LOOKUP_H
#define DAEMON_CORE_LOOKUP_H

#include "daemon/core/helper.h"

struct lookup;

struct lookup_request {
	struct daemon *daemon;
	uint32_t net_id;
	int family; /* or 0 for both */
	const char *name; /* it is copied */
	unsigned int again_ms;
	/* It gets the addresses, or their lack. Their count and families have been checked. */
	void (*answered)(struct lookup *lookup,
			 const struct helper_message *answer);
};

/* It starts as zeros. */
struct lookup {
	struct helper helper; /* first, so that a helper is its lookup */
	bool is_pending; /* the first question is still under way */
	struct lookup_request request;
	char name[REQUESTER_SIZE];
	struct timer timer;
	uint64_t setup; /* a hash of the network's name service */
	unsigned int retry_ms;
};

/* Asks now, unless it has asked the same servers before. Another name needs a stop first. */
void lookup_keep_up(struct lookup *lookup,
		    const struct lookup_request *request);
void lookup_stop(struct lookup *lookup);

#endif
