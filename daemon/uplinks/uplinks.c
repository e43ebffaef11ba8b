/* Looks at every tracked network, chooses the default, and closes what is cut off. */
#include "daemon/uplinks/uplinks.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/net_id.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"

/* Wi-Fi drops its carrier when it roams, and connections outlast that. */
#define LINK_GRACE_MS 2000
#define RETRY_MS 1000

/* A probe that is under way tells of the setup that it started with. */
static void keep_probing(const struct model *model, struct tracked *network,
			 struct connectivity found)
{
	uint64_t setup = hash_bytes(found.setup + probe_seconds(model),
				    probe_url(model), strlen(probe_url(model)));

	if (!network->probing.timer.running)
		tracked_set(network, HEALTH_CHECKING, found.reason, NULL);
	if (!network->probing.timer.running || setup != network->setup)
		probe_restart(network);
	network->setup = setup;
}

static void review_health(const struct model *model, struct tracked *network)
{
	struct connectivity found = connectivity_of(model, network->net_id);

	if (found.health == HEALTH_CHECKING && probe_url(model) &&
	    network_has(model, network->net_id, FACT_VALIDATE)) {
		keep_probing(model, network, found);
		return;
	}
	probe_stop(network);
	if (found.health == HEALTH_CHECKING)
		tracked_set(network, HEALTH_VALID, found.reason,
			    tracked_advertised_portal(network));
	else
		tracked_set(network, found.health, found.reason, NULL);
}

static bool has_somewhere_to_go(const struct tracked *network)
{
	uint32_t net_id = network_default(&network->daemon->model);
	const struct tracked *other = tracked_find(network->daemon, net_id);

	if (net_id == NET_ID_UNSET || other == network)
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
	    !time_has_come(network->since + LINK_GRACE_MS,
			   &network->daemon->due))
		return false;
	if (network->health <= HEALTH_NO_LINK)
		*loss = LOST_LINK;
	else
		*loss = network->health == HEALTH_PORTAL ? LOST_TO_PORTAL
							 : LOST_INTERNET;
	return *loss == LOST_LINK || has_somewhere_to_go(network);
}

static void close_what_is_cut_off(struct model *model, struct tracked *network)
{
	struct fact note = { .kind = FACT_CLOSING_UPLINK,
			     .net_id = network->net_id };

	if (network->health == HEALTH_VALID ||
	    (network->health == HEALTH_CHECKING &&
	     network->net_id == network_default(model)))
		network->was_used = true;
	if (!network->was_used ||
	    !network_has(model, network->net_id, FACT_UPLINK) ||
	    !find_loss(network, &note.value))
		return;
	fact_add(model, &note);
	network->was_used = false;
}

static void review(struct daemon *daemon)
{
	if (!tracked_sync(daemon, false)) {
		time_has_come(clock_now() + RETRY_MS, &daemon->due);
		return;
	}
	for_each_tracked(each, daemon)
		review_health(&daemon->model, each);
	default_review(daemon);
	for_each_tracked(each, daemon)
		close_what_is_cut_off(&daemon->model, each);
}

static void describe(const struct daemon *daemon, struct call *call)
{
	const struct model *model = &daemon->model;
	char bytes[REASON_SIZE];
	struct text reason = text_in(bytes, sizeof(bytes));

	for_each_tracked(each, daemon)
		call_reply(call, REPLY_ROW, "health %u %s %s %s %s %s",
			   each->net_id, tracked_name(each),
			   health_name(each->health),
			   network_is_metered(model, each->net_id)
				   ? "metered"
				   : "unmetered",
			   *each->login_page ? each->login_page : "-",
			   each->reason);
	if (probe_url(model))
		call_reply(call, REPLY_ROW, "probing %u %s",
			   probe_seconds(model), probe_url(model));
	default_explain(daemon, &reason);
	if (facts_count(model, FACT_UPLINK))
		call_reply(call, REPLY_ROW, "default-reason %s", bytes);
}

static bool start(struct daemon *daemon)
{
	daemon->uplinks = calloc(1, sizeof(*daemon->uplinks));
	return daemon->uplinks || log_step("watch the uplinks", -ENOMEM);
}

static void stop(struct daemon *daemon)
{
	tracked_sync(daemon, true);
	free(daemon->uplinks);
}

const struct feature uplinks_feature = {
	.handlers = { uplink_handlers },
	.start = start,
	.review = review,
	.describe = describe,
	.stop = stop,
};
