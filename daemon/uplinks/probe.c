/* Probes each validated network from time to time, by a helper that runs once. */
#include <stdio.h>

#include "base/web_address.h"
#include "daemon/model/names.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"
#include "daemon/uplinks/uplinks.h"

#define FAILURES_TO_FAIL 2
/* A healthy metered link's pause doubles, up to the lesser of these. */
#define METERED_FACTOR 32
#define METERED_SECONDS 900
/* A probe may take three intervals, within these bounds. */
#define LEAST_LIMIT_SECONDS 3
#define MOST_LIMIT_SECONDS 10
/* Past that, the helper is taken to hang. */
#define SLACK_SECONDS 5

const char *probe_url(const struct model *model)
{
	const struct fact *given = fact_only(model, FACT_PROBE);

	return given ? given->name : model->config->probe_url;
}

uint32_t probe_seconds(const struct model *model)
{
	const struct fact *given = fact_only(model, FACT_PROBE);

	return given && given->value ? given->value
				     : model->config->probe_seconds;
}

static struct model *model_of(const struct tracked *network)
{
	return &network->daemon->model;
}

static unsigned int clamp(unsigned int value, unsigned int least,
			  unsigned int most)
{
	if (value > most)
		value = most;
	return value < least ? least : value;
}

static void pause_for(struct tracked *network, unsigned int seconds)
{
	helper_stop(&network->probing.helper);
	daemon_wake(network->daemon);
	network->probing.pause_seconds = seconds;
	timer_start(&network->probing.timer, 1000 * seconds);
}

/* A network that has just failed is tried again soon, and then less and less often. */
static void pause_after_failure(struct tracked *network, bool is_first)
{
	unsigned int last = is_first ? 0 : network->probing.pause_seconds;

	pause_for(network,
		  clamp(2 * last, 1, probe_seconds(model_of(network))));
}

static void passed(struct tracked *network)
{
	unsigned int seconds = probe_seconds(model_of(network));
	bool was_well =
		network->health == HEALTH_VALID && !network->probing.failures;

	if (was_well && network_is_metered(model_of(network), network->net_id))
		seconds = clamp(
			2 * network->probing.pause_seconds, seconds,
			clamp(METERED_FACTOR * seconds, 1, METERED_SECONDS));
	/* A portal's name server gives its own address for every name. */
	if (network->health != HEALTH_VALID)
		names_flush(model_of(network), network->net_id);
	network->probing.failures = 0;
	pause_for(network, seconds);
	tracked_set(network, HEALTH_VALID, "the probe got its 204", NULL);
}

/* The other uplinks' results may be old, and one of them is about to be needed. */
static void count_failure(struct tracked *network)
{
	bool is_first = !network->probing.failures;

	if (network->probing.failures < FAILURES_TO_FAIL)
		network->probing.failures++;
	if (is_first && network->net_id == network_default(model_of(network)))
		probe_all_now(network->daemon);
	pause_after_failure(network, is_first);
}

static void intercepted(struct tracked *network, const char *reason,
			const char *page)
{
	count_failure(network);
	if (!page)
		page = tracked_advertised_portal(network);
	tracked_set(network, HEALTH_PORTAL, reason,
		    page ? page : probe_url(model_of(network)));
}

static void failed(struct tracked *network, const char *reason)
{
	const char *page = tracked_advertised_portal(network);

	count_failure(network);
	if (network->probing.failures == FAILURES_TO_FAIL)
		tracked_set(network, page ? HEALTH_PORTAL : HEALTH_NO_INTERNET,
			    reason, page);
}

static void on_result(struct helper *helper,
		      const struct helper_message *message)
{
	struct tracked *network = (struct tracked *)helper;

	network->probing.was_cut_short = false;
	if (message->kind == MESSAGE_VALID)
		passed(network);
	else if (message->kind == MESSAGE_REDIRECTED)
		intercepted(network, "the probe was redirected",
			    is_web_address(message->text) ? message->text
							  : NULL);
	else if (message->kind == MESSAGE_INTERCEPTED)
		intercepted(network, message->text, NULL);
	else
		failed(network, message->text);
}

/* That says nothing of the network, so it keeps its health. */
static void on_end(struct helper *helper)
{
	struct tracked *network = (struct tracked *)helper;

	log_limited("the probe of network %u ended without a result",
		    network->net_id);
	pause_after_failure(network, !network->probing.was_cut_short);
	network->probing.was_cut_short = true;
}

static void run_helper(struct tracked *network)
{
	unsigned int limit = clamp(3 * probe_seconds(model_of(network)),
				   LEAST_LIMIT_SECONDS, MOST_LIMIT_SECONDS);
	struct helper *helper = &network->probing.helper;
	char argument[REQUESTER_SIZE + 16];

	snprintf(argument, sizeof(argument), "%u %s", limit,
		 probe_url(model_of(network)));
	*helper = (struct helper){ .daemon = network->daemon,
				   .only_net_id = network->net_id,
				   .received = on_result,
				   .ended = on_end };
	if (helper_start(helper, PROBE_PROGRAM, argument, NULL, 0))
		on_end(helper);
	else
		timer_start(&network->probing.timer,
			    1000 * (limit + SLACK_SECONDS));
}

static void on_time(struct timer *timer)
{
	struct tracked *network =
		CONTAINER_OF(timer, struct tracked, probing.timer);

	if (network->probing.helper.pid)
		failed(network, "the probe hung");
	else if (probe_url(model_of(network)))
		run_helper(network);
}

void probe_stop(struct tracked *network)
{
	helper_stop(&network->probing.helper);
	timer_stop(&network->probing.timer);
	network->probing = (struct probing){ .timer.expired = on_time };
}

void probe_restart(struct tracked *network)
{
	unsigned int failures = network->probing.failures;

	probe_stop(network);
	network->probing.failures = failures;
	timer_start(&network->probing.timer, 0);
}

void probe_all_now(const struct daemon *daemon)
{
	for_each_tracked(each, daemon)
		if (each->probing.timer.running && !each->probing.helper.pid)
			timer_start(&each->probing.timer, 0);
}
