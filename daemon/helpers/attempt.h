/*
 * One question to one server, with a random id and a socket of its own, and so a random
 * port. It asks no more than the client did, so libc's question goes out as libc puts it,
 * and any server that libc can use will do. EDNS is only for DNSSEC and large answers.
 */
#ifndef DAEMON_HELPERS_ATTEMPT_H
#define DAEMON_HELPERS_ATTEMPT_H

#include "daemon/helpers/dns.h"

struct attempt;

/* The answer is NULL on failure, and else to be freed. The attempt has to be freed here. */
typedef void attempt_fn(void *owner, const struct attempt *attempt,
			struct dns_answer *answer);

/*
 * `done` is called once, from the loop. The server and the key have to stay in place.
 * NULL if the question cannot be sent.
 */
struct attempt *attempt_start(uint32_t net_id,
			      const struct host_address *server,
			      const struct dns_key *key, attempt_fn *done,
			      void *owner);

/* It may be NULL, or still under way. */
void attempt_free(struct attempt *attempt);

#endif
