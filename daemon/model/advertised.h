/*
 * The name servers, portal and NAT64 prefix that routers have advertised on each link.
 * They are not stored. After a start, the routers of followed links are asked again.
 */
#ifndef DAEMON_MODEL_ADVERTISED_H
#define DAEMON_MODEL_ADVERTISED_H

#include "daemon/kernel/advertisement.h"
#include "daemon/model/observer.h"

struct advertised {
	unsigned int ifindex;
	size_t server_count;
	struct {
		struct in6_addr address;
		uint64_t until; /* by loop_now() */
	} servers[ADVERTISEMENT_MAX_SERVERS];
	char portal[ADVERTISEMENT_URL_SIZE];
	struct nat64_prefix nat64;
	uint64_t nat64_until;
	unsigned int solicitations; /* that have been sent */
	bool heard;
};

/* `observer` hears of each change, and `each` of every advertisement that counts. */
int advertised_start(struct observer *observer);
void advertised_tell(void (*each)(const char *interface,
				  const struct advertisement *advertisement));

/* NULL if nothing is known. The next event may move it. */
const struct advertised *advertised_on(const char *interface);

#endif
