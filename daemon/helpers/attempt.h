/*
 * One question to one server, by c-ares, which repeats it and turns to TCP for a
 * large answer. Each has a random id and a socket of its own, and so a random port.
 */
#ifndef DAEMON_HELPERS_ATTEMPT_H
#define DAEMON_HELPERS_ATTEMPT_H

#include "daemon/helpers/dns.h"

struct attempt;

/* The answer is NULL on failure, and else to be freed. The attempt may be freed here. */
typedef void attempt_fn(void *owner, const struct attempt *attempt,
			struct dns_answer *answer);

/* `done` is called once, from the loop. NULL for want of memory. */
struct attempt *attempt_start(uint32_t net_id,
			      const struct host_address *server,
			      const struct dns_key *key, attempt_fn *done,
			      void *owner);

/* It may be NULL, or still under way. */
void attempt_free(struct attempt *attempt);

#endif
