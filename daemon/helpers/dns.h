/* DNS messages, as libresolv reads them. Their records pass unchanged. No I/O. */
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
	bool dnssec_ok, checking_disabled, wants_authentic;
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
	bool is_doubtful; /* it is empty, and another server may know better */
	uint16_t size, ttl_count;
	/* What is left without the spare records: its size, and those of its authority. */
	uint16_t needed_size, needed_authority;
	size_t memory; /* that the block takes, with any padding */
	uint8_t *bytes;
	uint16_t ttl_places[];
};

/* What a query to a server has beyond the plain one, which is libc's own. */
enum dns_form {
	DNS_PLAIN = 0,
	DNS_WITH_FLAGS = 1, /* the key's, for DNSSEC */
	DNS_WITH_EDNS = 2,
	DNS_FORMS = 4
};

/* What a server's message is to a question. */
enum dns_verdict {
	DNS_STRAY,
	DNS_REJECTED,
	DNS_TRUNCATED,
	DNS_ANSWERED
};

/* Returns 0, the code of the reply that it gets, or DNS_IGNORE. */
int dns_read_query(const uint8_t *bytes, size_t size, bool by_tcp,
		   struct dns_query *query);

/* False if the text is no name. */
bool dns_make_key(const char *name, uint16_t type, struct dns_key *key);

bool dns_keys_equal(const struct dns_key *a, const struct dns_key *b);

uint16_t dns_key_type(const struct dns_key *key);

/* The plainest form that asks all that the key does. */
unsigned int dns_form_of(const struct dns_key *key);

size_t dns_write_query(const struct dns_key *key, uint16_t id,
		       unsigned int form, uint8_t bytes[DNS_QUERY_BYTES]);

/* It does not look at the id, nor at the records. */
enum dns_verdict dns_judge(const struct dns_key *key, const uint8_t *bytes,
			   size_t size);

/* NULL unless it answers the key, or says that there is no answer. */
struct dns_answer *dns_read_answer(const struct dns_key *key,
				   const uint8_t *bytes, size_t size);

/* An answer of our own, with one record of the key's type, or with none for size 0. */
struct dns_answer *dns_make_answer(const struct dns_key *key, const void *data,
				   uint8_t size);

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
