#include "daemon/uplinks/review.h"

#include <string.h>

#include "base/hash.h"
#include "daemon/kernel/addresses.h"
#include "daemon/model/commit.h"
#include "daemon/model/followed.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"
#include "daemon/uplinks/default.h"
#include "daemon/uplinks/probe.h"
#include "daemon/uplinks/reach.h"

/* Wi-Fi drops its carrier when it roams, and connections outlast that. */
#define LINK_GRACE_MS 2000
#define RETRY_MS 1000

static void on_due(struct timer *timer)
{
	(void)timer;
	review_now();
}

static struct timer due = { .expired = on_due };

/* Returns whether that time has come. If not, there will be a review at it. */
static bool has_come(uint64_t time)
{
	uint64_t now = loop_now();

	if (now < time)
		timer_start_within(&due, (unsigned int)(time - now));
	return now >= time;
}

/* A probe that is under way tells of the setup that it started with. */
static void keep_probing(struct tracked *network, struct reach reach)
{
	uint64_t setup = hash_bytes(reach.setup + probe_seconds(), probe_url(),
				    strlen(probe_url()));

	if (!network->probing.timer.running)
		tracked_set(network, HEALTH_CHECKING, reach.reason, NULL);
	if (!network->probing.timer.running || setup != network->setup)
		probe_restart(network);
	network->setup = setup;
}

static void review_health(struct tracked *network,
			  const struct array *addresses)
{
	struct reach reach = reach_of(network->net_id, addresses);

	if (reach.health == HEALTH_CHECKING && probe_url() &&
	    network_has(network->net_id, FACT_VALIDATE)) {
		keep_probing(network, reach);
		return;
	}
	probe_stop(network);
	if (reach.health == HEALTH_CHECKING)
		tracked_set(network, HEALTH_VALID, reach.reason,
			    tracked_advertised_portal(network));
	else
		tracked_set(network, reach.health, reach.reason, NULL);
}

static int review_each(void)
{
	struct array addresses = ARRAY_OF(struct address);
	int error = tracked_sync(probe_stop);

	if (!error)
		error = followed_refresh();
	if (!error)
		error = addresses_list(&addresses);
	for (struct tracked *each = tracked_first(); !error && each;
	     each = each->next)
		review_health(each, &addresses);
	array_free(&addresses);
	return error;
}

static bool has_somewhere_to_go(const struct tracked *network)
{
	const struct tracked *other = tracked_find(network_default());

	if (network_default() == NET_ID_UNSET || other == network)
		return false;
	return !other || other->health == HEALTH_VALID;
}

/* While no other network works, a failed probe may be the fault of its server. */
static bool find_loss(const struct tracked *network, uint32_t *loss)
{
	if (network->health == HEALTH_VALID ||
	    network->health == HEALTH_CHECKING)
		return false;
	if (network->health <= HEALTH_NO_ROUTE &&
	    !has_come(network->since + LINK_GRACE_MS))
		return false;
	if (network->health <= HEALTH_NO_LINK)
		*loss = LOST_LINK;
	else
		*loss = network->health == HEALTH_PORTAL ? LOST_TO_PORTAL
							 : LOST_INTERNET;
	return *loss == LOST_LINK || has_somewhere_to_go(network);
}

static int close_what_is_cut_off(struct tracked *network)
{
	struct fact note = { .kind = FACT_CLOSING_UPLINK,
			     .net_id = network->net_id };
	int error;

	if (network->health == HEALTH_VALID ||
	    (network->health == HEALTH_CHECKING &&
	     network->net_id == network_default()))
		network->was_used = true;
	if (!network->was_used || !network_has(network->net_id, FACT_UPLINK) ||
	    !find_loss(network, &note.value))
		return 0;
	state_add(&note);
	error = model_commit(NULL, 0);
	network->was_used = error != 0;
	return error;
}

void review_now(void)
{
	int error;

	model_begin();
	timer_stop(&due);
	error = review_each();
	if (!error)
		error = default_review();
	for (struct tracked *each = tracked_first(); !error && each;
	     each = each->next) {
		has_come(each->damping.since + each->damping.hold_ms);
		error = close_what_is_cut_off(each);
	}
	if (!error)
		return;
	log_limited("cannot choose the default network: %s", strerror(-error));
	has_come(loop_now() + RETRY_MS);
}

void review_soon(void)
{
	if (tracked_first() || facts_count(state_of_kind(FACT_UPLINK)) ||
	    facts_count(state_of_kind(FACT_VALIDATE)))
		timer_start(&due, 0);
}
