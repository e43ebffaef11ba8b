/* The resolver's messages. An input is read as a client's query, and as its answer. */
#include <resolv.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/helpers/zones.h"
#include "tests/fuzz/rig/target.h"

#define IS_RESPONSE 0x80
#define RECORD_COUNTS_AT 6

static uint8_t reply[DNS_MAX_BYTES];

static void check_answer(const struct dns_query *query,
			 struct dns_answer *answer)
{
	struct host_address addresses[2];
	ns_msg message;
	size_t size;

	if (!answer)
		return;
	size = dns_write_reply(query, answer, answer->lifetime, reply);
	REQUIRE(size <= query->limit &&
		!ns_initparse(reply, (int)size, &message));
	REQUIRE(dns_read_addresses(answer, addresses, 2) <= 2);
	free(answer);
}

/* An answer may be padded or damaged, so its query is only its header and its question. */
static void check_as_answer(uint8_t *as_query, const uint8_t *data, size_t size)
{
	int length = dn_skipname(data + NS_HFIXEDSZ, data + size);
	size_t head = NS_HFIXEDSZ + (size_t)length + NS_QFIXEDSZ;
	struct dns_query query;

	memset(as_query + RECORD_COUNTS_AT, 0, NS_HFIXEDSZ - RECORD_COUNTS_AT);
	if (length > 0 && head <= size &&
	    !dns_read_query(as_query, head, size % 2, &query))
		check_answer(&query, dns_read_answer(&query.key, data, size));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	uint8_t *as_query =
		size > 2 && size <= DNS_MAX_BYTES ? malloc(size) : NULL;
	struct dns_query query, again;
	int code;

	if (!as_query)
		return 0;
	memcpy(as_query, data, size);
	as_query[2] &= (uint8_t)~IS_RESPONSE;
	code = dns_read_query(as_query, size, size % 2, &query);
	if (code > 0)
		REQUIRE(dns_write_error(&query, code, reply) <= query.limit);
	if (code != DNS_IGNORE)
		check_as_answer(as_query, data, size);
	free(as_query);
	if (code)
		return 0;
	/* What goes to the server asks the same. */
	REQUIRE(!dns_read_query(
		reply,
		dns_write_query(&query.key, 1, dns_form_of(&query.key), reply),
		false, &again));
	REQUIRE(dns_keys_equal(&query.key, &again.key));
	if (zones_is_local(&query.key))
		check_answer(&query, zones_answer_local(&query.key));
	return 0;
}
