/* What UDP and TCP share: from a query to its reply. */
#include "daemon/helpers/serve.h"

#include <stdlib.h>

#include "daemon/helpers/zones.h"

struct waiting_query {
	struct asker asker; /* first, so that an asker is its query */
	LIST_ENTRY(waiting_query) in_list;
	struct origin origin;
	struct dns_query query;
};

static LIST_HEAD(waiting_list, waiting_query) waiting;
static uint8_t reply[DNS_MAX_BYTES];

static void refuse(const struct origin *origin, const struct dns_query *query,
		   int code)
{
	origin->send(origin, reply, dns_write_error(query, code, reply));
}

static void reply_or_fail(const struct origin *origin,
			  const struct dns_query *query,
			  const struct dns_answer *answer, uint32_t age)
{
	if (answer)
		origin->send(origin, reply,
			     dns_write_reply(query, answer, age, reply));
	else
		refuse(origin, query, ns_r_servfail);
}

static void on_answer(struct asker *asker, const struct dns_answer *answer)
{
	struct waiting_query *one = (struct waiting_query *)(void *)asker;

	LIST_REMOVE(one, in_list);
	reply_or_fail(&one->origin, &one->query, answer, 0);
	free(one);
}

static bool wait_for_answer(const struct origin *origin,
			    const struct dns_query *query,
			    const struct network *network)
{
	struct waiting_query *one = malloc(sizeof(*one));

	if (!one)
		return false;
	*one = (struct waiting_query){ .asker.answered = on_answer,
				       .origin = *origin,
				       .query = *query };
	if (!upstream_ask(network, &query->key, origin->claimant(origin),
			  &one->asker)) {
		free(one);
		return false;
	}
	LIST_INSERT_HEAD(&waiting, one, in_list);
	return true;
}

static void answer_on_network(const struct origin *origin,
			      const struct dns_query *query)
{
	struct network *network =
		network_for_name(origin->mark & QUERY_NET_ID_MASK,
				 origin->mark & QUERY_BY_ZONE, &query->key);
	const struct dns_answer *cached = NULL;
	uint32_t age = 0;

	if (network)
		cached = cache_find(&network->cache, &query->key, network_now(),
				    &age);
	if (cached || !network || !wait_for_answer(origin, query, network))
		reply_or_fail(origin, query, cached, age);
}

static void answer_locally(const struct origin *origin,
			   const struct dns_query *query)
{
	struct dns_answer *answer = zones_answer_local(&query->key);

	reply_or_fail(origin, query, answer, 0);
	free(answer);
}

bool serve_query(const struct origin *origin, const uint8_t *bytes, size_t size)
{
	struct dns_query query;
	int code = dns_read_query(bytes, size, origin->by_tcp, &query);

	if (code == DNS_IGNORE)
		return false;
	if ((origin->mark & QUERY_STAMP_MASK) != QUERY_STAMP)
		code = ns_r_refused;
	if (code)
		refuse(origin, &query, code);
	else if (zones_is_local(&query.key))
		answer_locally(origin, &query);
	else
		answer_on_network(origin, &query);
	return true;
}

void serve_forget(int fd)
{
	struct waiting_query *one = LIST_FIRST(&waiting);

	while (one) {
		struct waiting_query *next = LIST_NEXT(one, in_list);

		if (one->origin.fd == fd) {
			upstream_withdraw(&one->asker);
			LIST_REMOVE(one, in_list);
			free(one);
		}
		one = next;
	}
}
