#include "daemon/helpers/upstream.h"

#include <stdlib.h>

#include "daemon/helpers/attempt.h"
#include "daemon/server/loop.h"

/* Well within the second that some stub resolvers wait. */
#define PATIENCE_MS 300
/* After that, the first server is asked first again. */
#define STAND_IN_SECONDS 60
#define MAX_EXCHANGES_OF_A_NETWORK 256
#define MAX_ASKERS 256

struct exchange {
	struct timer patience; /* first, so that a timer is its exchange */
	struct exchange *next;
	struct name_service service;
	uint64_t serial;
	struct dns_key key;
	struct asker *askers;
	size_t asker_count;
	uint32_t first, started, failed;
	struct attempt *attempts[NAMES_MAX_SERVERS]; /* by server */
};

static struct exchange *exchanges;

/* An asker may withdraw another when it is called, so the exchange stays listed. */
static void finish(struct exchange *exchange, const struct dns_answer *answer)
{
	struct exchange **place = &exchanges;

	exchange->serial = 0;
	while (exchange->askers) {
		struct asker *asker = exchange->askers;

		exchange->askers = asker->next;
		asker->answered(asker, answer);
	}
	while (*place != exchange)
		place = &(*place)->next;
	*place = exchange->next;
	timer_stop(&exchange->patience);
	for (size_t i = 0; i < NAMES_MAX_SERVERS; i++)
		attempt_free(exchange->attempts[i]);
	free(exchange);
}

static void note_server(const struct exchange *exchange,
			const struct attempt *attempt, struct network *network)
{
	for (uint32_t i = 0; i < NAMES_MAX_SERVERS; i++) {
		if (exchange->attempts[i] != attempt || i == exchange->first)
			continue;
		network->stand_in = i;
		network->stand_in_since = network_now();
	}
}

static void on_done(void *owner, const struct attempt *attempt,
		    struct dns_answer *answer)
{
	struct exchange *exchange = owner;
	struct dns_key key = exchange->key;
	uint64_t serial = exchange->serial;
	struct network *network = network_by_serial(serial);

	if (!answer && ++exchange->failed < exchange->service.server_count) {
		timer_start(&exchange->patience, 0);
		return;
	}
	if (answer && network)
		note_server(exchange, attempt, network);
	finish(exchange, answer);
	/* An asker that was called may have had the network dropped. */
	network = network_by_serial(serial);
	if (answer && network)
		cache_add(&network->cache, &key, answer, network_now());
	else
		free(answer);
}

static void ask_next_server(struct timer *timer)
{
	struct exchange *exchange = (struct exchange *)(void *)timer;
	const struct name_service *service = &exchange->service;
	uint32_t index =
		(exchange->first + exchange->started) % service->server_count;

	if (exchange->started == service->server_count)
		return;
	exchange->started++;
	timer_start(timer, PATIENCE_MS);
	exchange->attempts[index] =
		attempt_start(service->net_id, &service->servers[index],
			      &exchange->key, on_done, exchange);
	if (!exchange->attempts[index])
		finish(exchange, NULL);
}

static struct exchange *begin(const struct network *network,
			      const struct dns_key *key)
{
	struct exchange *exchange = malloc(sizeof(*exchange));

	if (!exchange)
		return NULL;
	*exchange = (struct exchange){ .patience.expired = ask_next_server,
				       .next = exchanges,
				       .service = network->service,
				       .serial = network->serial,
				       .key = *key };
	if (network_now() - network->stand_in_since < STAND_IN_SECONDS)
		exchange->first = network->stand_in;
	exchanges = exchange;
	timer_start(&exchange->patience, 0);
	return exchange;
}

bool upstream_ask(const struct network *network, const struct dns_key *key,
		  struct asker *asker)
{
	struct exchange *exchange = exchanges;
	size_t count = 0;

	for (; exchange; exchange = exchange->next) {
		if (exchange->serial == network->serial &&
		    dns_keys_equal(&exchange->key, key))
			break;
		count += exchange->service.net_id == network->service.net_id;
	}
	if (!exchange && count < MAX_EXCHANGES_OF_A_NETWORK)
		exchange = begin(network, key);
	if (!exchange || exchange->asker_count == MAX_ASKERS)
		return false;
	exchange->asker_count++;
	asker->next = exchange->askers;
	exchange->askers = asker;
	return true;
}

void upstream_withdraw(const struct asker *asker)
{
	for (struct exchange *each = exchanges; each; each = each->next) {
		struct asker **place = &each->askers;

		while (*place && *place != asker)
			place = &(*place)->next;
		if (*place)
			*place = asker->next;
	}
}

void upstream_fail_all(void)
{
	while (exchanges)
		finish(exchanges, NULL);
}
