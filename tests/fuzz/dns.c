/* The resolver's messages. An input is read as a client's query, and as its answer. */
#include <stdlib.h>
#include <string.h>

#include "daemon/helpers/dns.h"
#include "tests/fuzz/rig/target.h"

#define IS_RESPONSE 0x80

static uint8_t reply[DNS_MAX_BYTES];

static void check_answer(const struct dns_query *query, const uint8_t *data,
			 size_t size)
{
	struct dns_answer *answer = dns_read_answer(&query->key, data, size);
	struct host_address addresses[2];
	ns_msg message;

	if (!answer)
		return;
	size = dns_write_reply(query, answer, answer->lifetime, reply);
	REQUIRE(size <= query->limit &&
		!ns_initparse(reply, (int)size, &message));
	REQUIRE(dns_read_addresses(answer, addresses, 2) <= 2);
	free(answer);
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
	free(as_query);
	if (code > 0)
		REQUIRE(dns_write_error(&query, code, reply) <= query.limit);
	if (code)
		return 0;
	/* What goes to the server asks the same. */
	REQUIRE(!dns_read_query(reply, dns_write_query(&query.key, 1, reply),
				false, &again));
	REQUIRE(dns_keys_equal(&query.key, &again.key));
	check_answer(&query, data, size);
	return 0;
}
