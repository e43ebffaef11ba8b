/* DNS messages, as libresolv reads them. No I/O. */
#ifndef DAEMON_HELPERS_DNS_H
#define DAEMON_HELPERS_DNS_H

#include <arpa/nameser.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "daemon/server/helper_protocol.h"

#define DNS_MAX_BYTES 65535
#define DNS_QUESTION_BYTES (NS_MAXCDNAME + NS_QFIXEDSZ)
#define DNS_QUERY_BYTES 512
/* What fits into one packet on any path. */
#define DNS_UPSTREAM_LIMIT 1232
#define DNS_IGNORE (-1)

/* What is asked, in lower case. Equal keys may share an answer. */
struct dns_key {
	uint16_t size; /* of the question */
	bool dnssec_ok, checking_disabled;
	uint8_t question[DNS_QUESTION_BYTES];
};

/* A client's query: its key, and what its reply has to respect. */
struct dns_query {
	struct dns_key key;
	uint8_t question[DNS_QUESTION_BYTES]; /* in the client's own case */
	uint16_t id, flags;
	bool has_edns;
	uint16_t limit; /* for the reply's size */
};

/* A server's answer, without its OPT record. It is one block, to be freed. */
struct dns_answer {
	uint32_t lifetime; /* in seconds. 0 is not to be cached */
	uint16_t size, ttl_count;
	uint8_t *bytes;
	uint16_t ttl_places[];
};

/* Returns 0, the code of the reply that it gets, or DNS_IGNORE. */
int dns_read_query(const uint8_t *bytes, size_t size, bool by_tcp,
		   struct dns_query *query);

/* False if the text is no name. */
bool dns_make_key(const char *name, uint16_t type, struct dns_key *key);

bool dns_keys_equal(const struct dns_key *a, const struct dns_key *b);

size_t dns_write_query(const struct dns_key *key, uint16_t id,
		       uint8_t bytes[DNS_QUERY_BYTES]);

/* NULL unless it is a whole answer to the key, or says that there is none. */
struct dns_answer *dns_read_answer(const struct dns_key *key,
				   const uint8_t *bytes, size_t size);

/* These two return the size. `age` is how many seconds the answer has been cached. */
size_t dns_write_reply(const struct dns_query *query,
		       const struct dns_answer *answer, uint32_t age,
		       uint8_t bytes[DNS_MAX_BYTES]);
size_t dns_write_error(const struct dns_query *query, int code,
		       uint8_t bytes[DNS_MAX_BYTES]);

/* Fills in at most `room` of its IPv4 and IPv6 addresses, and returns how many. */
size_t dns_read_addresses(const struct dns_answer *answer,
			  struct host_address *addresses, size_t room);

#endif
