#include "daemon/helpers/upstream.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/helpers/attempt.h"
#include "daemon/server/loop.h"

/* Well within the second that some stub resolvers wait. */
#define PATIENCE_MS 300
/* After that, the first server is asked first again. */
#define STAND_IN_SECONDS 60
/* A client does not push out its own younger queries, so its flood is not passed on. */
#define OWN_QUERY_MS 1000

/* It lasts for as long as it has an asker. */
struct exchange {
	struct timer patience; /* first, so that a timer is its exchange */
	LIST_ENTRY(exchange) in_list;
	LIST_HEAD(asker_list, asker) askers;
	uint32_t net_id, server_count, first, started;
	uint64_t serial;
	struct dns_key key;
	struct dns_answer *last_resort;
	/* In the order of asking, which starts at the network's server `first`. */
	struct turn {
		struct host_address server;
		struct attempt *attempt;
		bool has_replied;
	} turns[NAMES_MAX_SERVERS];
};

static LIST_HEAD(exchange_list, exchange) exchanges;
static struct places waiting = PLACES(UPSTREAM_MAX_ASKERS);

static void end_turn(struct turn *turn)
{
	attempt_free(turn->attempt);
	turn->attempt = NULL;
}

static void end_if_unwanted(struct exchange *exchange)
{
	if (!LIST_EMPTY(&exchange->askers))
		return;
	LIST_REMOVE(exchange, in_list);
	timer_stop(&exchange->patience);
	for (uint32_t i = 0; i < exchange->started; i++)
		end_turn(&exchange->turns[i]);
	free(exchange->last_resort);
	free(exchange);
}

static void release(struct asker *asker)
{
	asker->exchange = NULL;
	LIST_REMOVE(asker, in_exchange);
	places_leave(&waiting, asker);
}

void upstream_withdraw(struct asker *asker)
{
	struct exchange *exchange = asker->exchange;

	if (!exchange)
		return;
	release(asker);
	end_if_unwanted(exchange);
}

static void fail(struct asker *asker)
{
	upstream_withdraw(asker);
	asker->answered(asker, NULL);
}

static void finish(struct exchange *exchange, const struct dns_answer *answer)
{
	struct asker *asker;

	while ((asker = LIST_FIRST(&exchange->askers))) {
		release(asker);
		asker->answered(asker, answer);
	}
	end_if_unwanted(exchange);
}

/* Only a silent server is passed over. One that has refused this name may alone know the next. */
static void choose_stand_in(const struct exchange *exchange,
			    struct network *network)
{
	uint32_t silent = 0;

	while (!exchange->turns[silent].has_replied)
		silent++;
	if (!silent)
		return;
	network->stand_in = (exchange->first + silent) % exchange->server_count;
	network->stand_in_since = network_now();
}

static void succeed(struct exchange *exchange, struct dns_answer *answer)
{
	struct network *network = network_by_serial(exchange->serial);
	struct dns_key key = exchange->key;

	if (network)
		choose_stand_in(exchange, network);
	finish(exchange, answer);
	if (network)
		cache_add(&network->cache, &key, answer, network_now());
	else
		free(answer);
}

static void on_done(void *owner, const struct attempt *attempt,
		    struct dns_answer *answer)
{
	struct exchange *exchange = owner;
	struct turn *turn = exchange->turns;

	while (turn->attempt != attempt)
		turn++;
	end_turn(turn);
	turn->has_replied = true;
	if (answer && !answer->is_doubtful) {
		succeed(exchange, answer);
		return;
	}
	if (exchange->last_resort)
		free(answer);
	else
		exchange->last_resort = answer;
	timer_start(&exchange->patience, 0);
}

static uint32_t count_attempts(const struct exchange *exchange)
{
	uint32_t count = 0;

	for (uint32_t i = 0; i < exchange->started; i++)
		count += exchange->turns[i].attempt != NULL;
	return count;
}

static void ask_next_server(struct exchange *exchange)
{
	struct turn *turn = exchange->turns;

	while (count_attempts(exchange) == UPSTREAM_SERVERS_AT_ONCE)
		end_turn(turn++);
	turn = &exchange->turns[exchange->started++];
	turn->attempt = attempt_start(exchange->net_id, &turn->server,
				      &exchange->key, on_done, exchange);
	timer_start(&exchange->patience, turn->attempt ? PATIENCE_MS : 0);
}

static void go_on(struct timer *timer)
{
	struct exchange *exchange = (struct exchange *)(void *)timer;

	if (exchange->started < exchange->server_count)
		ask_next_server(exchange);
	else if (!count_attempts(exchange))
		finish(exchange, exchange->last_resort);
}

static struct exchange *begin(const struct network *network,
			      const struct dns_key *key)
{
	const struct name_service *service = &network->service;
	struct exchange *exchange = malloc(sizeof(*exchange));

	if (!exchange)
		return NULL;
	*exchange = (struct exchange){ .patience.expired = go_on,
				       .net_id = service->net_id,
				       .server_count = service->server_count,
				       .serial = network->serial,
				       .key = *key };
	if (network_now() - network->stand_in_since < STAND_IN_SECONDS)
		exchange->first = network->stand_in;
	for (uint32_t i = 0; i < service->server_count; i++)
		exchange->turns[i].server =
			service->servers[(exchange->first + i) %
					 service->server_count];
	LIST_INSERT_HEAD(&exchanges, exchange, in_list);
	timer_start(&exchange->patience, 0);
	return exchange;
}

static struct exchange *find_or_begin(const struct network *network,
				      const struct dns_key *key)
{
	for (struct exchange *each = LIST_FIRST(&exchanges); each;
	     each = LIST_NEXT(each, in_list))
		if (each->serial == network->serial &&
		    dns_keys_equal(&each->key, key))
			return each;
	return begin(network, key);
}

static bool make_room(const struct claimant *claimant, uint64_t now)
{
	const struct place *lost = places_first_to_go(&waiting, now);

	if (!lost)
		return true;
	if (!memcmp(&lost->claimant, claimant, sizeof(*claimant)) &&
	    now - lost->since < OWN_QUERY_MS)
		return false;
	fail(lost->holder);
	return true;
}

bool upstream_ask(const struct network *network, const struct dns_key *key,
		  struct claimant claimant, struct asker *asker)
{
	uint64_t now = clock_now();

	claimant.levels[CLAIMANT_NETWORK] = network->service.net_id;
	if (!make_room(&claimant, now))
		return false;
	asker->exchange = find_or_begin(network, key);
	if (!asker->exchange)
		return false;
	LIST_INSERT_HEAD(&asker->exchange->askers, asker, in_exchange);
	if (places_take(&waiting, claimant, asker, now))
		return true;
	upstream_withdraw(asker);
	return false;
}

void upstream_fail_all(void)
{
	while (waiting.held.count)
		fail(places_any(&waiting));
}
