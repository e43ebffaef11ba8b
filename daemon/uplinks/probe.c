/*
 * Probes each family of a validated network from time to time. Each helper runs once, so
 * libcurl is in memory only during a probe.
 */
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "base/hash.h"
#include "base/web_address.h"
#include "daemon/model/names.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"
#include "daemon/uplinks/uplinks.h"

#define FAILURES_TO_FAIL 2
/* A healthy metered link's pause doubles, up to the lesser of these. */
#define METERED_FACTOR 32
#define METERED_SECONDS 900
/* It grows this much further in a family that does not decide on the default. */
#define SPARE_FACTOR 4
/* The pause while it is not clear whether a family is lossy. */
#define MEASURING_SECONDS 5
/* A fetch does not see every loss. So where data is free, some probes measure without a cause. */
#define MEASURED_ONE_IN 8
/* A fetch may take three intervals, within these bounds. */
#define LEAST_LIMIT_SECONDS 3
#define MOST_LIMIT_SECONDS 10
/* Past that, the helper is taken to hang. */
#define SLACK_SECONDS 5

/* The kinds of result are in their order, the most telling first. This one comes last. */
#define MESSAGE_NO_RESULT UINT32_MAX

const char *probe_url(const struct model *model, size_t index)
{
	const struct fact *given = fact_only(model, FACT_PROBE);

	if (given)
		return index ? NULL : given->name;
	return index < MAX_PROBES ? model->config->probe_urls[index] : NULL;
}

uint32_t probe_seconds(const struct model *model)
{
	const struct fact *given = fact_only(model, FACT_PROBE);

	return given && given->value ? given->value
				     : model->config->probe_seconds;
}

static unsigned int clamp(unsigned int value, unsigned int least,
			  unsigned int most)
{
	return MAX(MIN(value, most), least);
}

static unsigned int interval_of(const struct family *family)
{
	return probe_seconds(model_of(family->network));
}

static bool is_metered(const struct family *family)
{
	return network_is_metered(model_of(family->network),
				  family->network->net_id);
}

bool probe_has_server(const struct family *family)
{
	return family->probing.timer.running && !family->probing.lacks_server;
}

bool probe_is_put_off(const struct family *family)
{
	return family->probing.pause_seconds > interval_of(family);
}

static bool is_spare(const struct family *family)
{
	const struct family *other = other_family(family);

	return probe_has_server(other) &&
	       (family->probing.lacks_server ||
		(family->number == AF_INET6 && is_metered(family) &&
		 other->probing.health >= HEALTH_LOSSY));
}

static unsigned int longest_pause(const struct family *family)
{
	unsigned int seconds =
		MIN(METERED_FACTOR * interval_of(family), METERED_SECONDS);

	if (!is_spare(family))
		return seconds;
	/* The probe of translated IPv4 is larger, and tells of IPv6 too. */
	return seconds * SPARE_FACTOR *
	       (other_family(family)->found.is_translated ? 2 : 1);
}

static void stop_fetches(struct probing *probing)
{
	for (size_t i = 0; i < MAX_PROBES; i++)
		helper_stop(&probing->fetches[i].helper);
	probing->tried = 0;
}

static void pause_for(struct family *family, unsigned int seconds)
{
	stop_fetches(&family->probing);
	daemon_wake(family->network->daemon);
	family->probing.pause_seconds = seconds;
	timer_start(&family->probing.timer, 1000 * seconds);
}

/* A family that has just failed is tried again soon, and then less and less often. */
static void pause_after_failure(struct family *family, bool is_first)
{
	unsigned int last = is_first ? 0 : family->probing.pause_seconds;
	unsigned int interval = interval_of(family);

	if (is_spare(family))
		pause_for(family,
			  clamp(2 * last,
				family->probing.lacks_server ? interval : 1,
				MAX(longest_pause(family), interval)));
	else
		pause_for(family, clamp(2 * last, 1, interval));
}

static void set_result(struct probing *probing, enum health health,
		       const char *reason, const char *login_page)
{
	struct text text = text_in(probing->reason, sizeof(probing->reason));

	probing->health = health;
	text_add_printable(&text, reason);
	snprintf(probing->login_page, sizeof(probing->login_page), "%s",
		 login_page ? login_page : "");
}

/* That it is lossy is a fact, so that it outlasts a restart and a moment without a carrier. */
static void passed(struct family *family, const struct helper_message *result)
{
	struct fact lossy = family_fact(family, FACT_LOSSY_FAMILY);
	struct model *model = model_of(family->network);
	struct probing *probing = &family->probing;
	unsigned int seconds = interval_of(family);

	probing->loss.is_lossy = fact_holds(model, &lossy);
	loss_note(&probing->loss, result->sent, result->lost);
	fact_set(model, &lossy, probing->loss.is_lossy);
	probing->round_trip_us = result->round_trip_us;
	if (probing->loss.is_unsettled)
		seconds = MIN(seconds, MEASURING_SECONDS);
	else if (probing->health >= HEALTH_LOSSY && !probing->failures &&
		 is_metered(family))
		seconds = clamp(2 * probing->pause_seconds, seconds,
				longest_pause(family));
	/* A portal's name server gives its own address for every name. */
	if (probing->health < HEALTH_LOSSY)
		names_flush(model, family->network->net_id);
	probing->failures = 0;
	pause_for(family, seconds);
	if (probing->loss.is_lossy)
		set_result(probing, HEALTH_LOSSY,
			   "it loses too many of its packets", NULL);
	else
		set_result(probing, HEALTH_VALID, "the probe got its 204",
			   NULL);
}

/* The results of the other family and uplinks may be old. A long pause lasts until the failure is certain. */
static void probe_others(struct family *failing)
{
	struct tracked *network = failing->network;

	probe_now(other_family(failing));
	if (network->net_id != network_default(model_of(network)))
		return;
	for_each_tracked(each, network->daemon)
		for_each_family(family, each)
			if (!probe_is_put_off(family))
				probe_now(family);
}

static void count_failure(struct family *family)
{
	bool is_first = !family->probing.failures;

	family->probing.failures =
		MIN(family->probing.failures + 1, FAILURES_TO_FAIL);
	if (is_first && !is_spare(family))
		probe_others(family);
	pause_after_failure(family, is_first);
}

static void failed(struct family *family, const struct helper_message *result)
{
	const struct model *model = model_of(family->network);
	const char *page = advertised_portal(model, family->network->net_id);
	bool is_redirect = result->kind == MESSAGE_REDIRECTED;
	struct probing *probing = &family->probing;

	count_failure(family);
	if (is_redirect && is_web_address(result->text))
		page = result->text;
	if (is_redirect || result->kind == MESSAGE_INTERCEPTED)
		set_result(probing, HEALTH_PORTAL,
			   is_redirect ? "the probe was redirected"
				       : result->text,
			   page ? page : probe_url(model, result->id));
	else if (probing->failures == FAILURES_TO_FAIL)
		set_result(probing,
			   page && !is_spare(family) ? HEALTH_PORTAL
						     : HEALTH_NO_INTERNET,
			   result->text, is_spare(family) ? NULL : page);
}

/* A helper that ends without a result says nothing of the network, so that keeps its health. */
static void finish(struct family *family)
{
	struct probing *probing = &family->probing;
	bool is_cut_short = probing->best.kind == MESSAGE_NO_RESULT;

	if (is_cut_short) {
		log_limited("the probe of network %u ended without a result",
			    family->network->net_id);
		pause_after_failure(family, !probing->was_cut_short);
	} else {
		probing->is_unanswered =
			probing->best.kind == MESSAGE_UNANSWERED;
		probing->lacks_server =
			probing->best.kind == MESSAGE_NOT_PROBED;
		if (probing->best.kind == MESSAGE_VALID)
			passed(family, &probing->best);
		else
			failed(family, &probing->best);
	}
	probing->was_cut_short = is_cut_short;
	probing->is_awaited = false;
}

static void start_fetches(struct family *family, bool starts_all);

/* One answer is enough. Otherwise the result is the most telling of all. */
static void on_result(struct helper *helper,
		      const struct helper_message *result)
{
	struct fetch *fetch = (struct fetch *)helper;
	struct probing *probing = &fetch->family->probing;

	if (result->kind >= MESSAGE_VALID &&
	    result->kind < probing->best.kind) {
		probing->best = *result;
		probing->best.id = (uint32_t)(fetch - probing->fetches);
	}
	helper_stop(helper);
	if (result->kind == MESSAGE_VALID) {
		probing->first_url = probing->best.id;
		finish(fetch->family);
	} else {
		start_fetches(fetch->family, true);
	}
}

static void on_end(struct helper *helper)
{
	on_result(helper,
		  &(struct helper_message){ .kind = MESSAGE_NO_RESULT });
}

static bool measures_loss(const struct family *family)
{
	struct fact lossy = family_fact(family, FACT_LOSSY_FAMILY);
	const struct probing *probing = &family->probing;

	return probing->loss.is_suspect || probing->failures ||
	       fact_holds(model_of(family->network), &lossy) ||
	       (!is_metered(family) && probing->count % MEASURED_ONE_IN == 0);
}

static void start_fetch(struct family *family, size_t index)
{
	struct probing *probing = &family->probing;
	struct fetch *fetch = &probing->fetches[index];
	unsigned int limit = clamp(3 * interval_of(family), LEAST_LIMIT_SECONDS,
				   MOST_LIMIT_SECONDS);
	char argument[REQUESTER_SIZE + 32];

	snprintf(argument, sizeof(argument), "%u %d %d %s", limit,
		 family->number, measures_loss(family),
		 probe_url(model_of(family->network), index));
	*fetch = (struct fetch){ { .daemon = family->network->daemon,
				   .only_net_id = family->network->net_id,
				   .received = on_result,
				   .ended = on_end },
				 family };
	probing->tried |= 1U << index;
	timer_start(&probing->timer, 1000 * (limit + SLACK_SECONDS));
	helper_start(&fetch->helper, PROBE_PROGRAM, argument, NULL, 0);
}

/* Starts those that are wanted and have not been tried. The probe is over if none runs then. */
static void start_fetches(struct family *family, bool starts_all)
{
	struct probing *probing = &family->probing;
	bool is_running = false;

	for (size_t i = 0; probe_url(model_of(family->network), i); i++) {
		if ((starts_all || i == probing->first_url) &&
		    !(probing->tried & 1U << i))
			start_fetch(family, i);
		is_running |= probing->fetches[i].helper.pid != 0;
	}
	if (!is_running)
		finish(family);
}

static void on_time(struct timer *timer)
{
	struct family *family =
		CONTAINER_OF(timer, struct family, probing.timer);
	struct probing *probing = &family->probing;

	if (probing->tried) {
		if (probing->best.kind > MESSAGE_FAILED)
			probing->best = (struct helper_message){
				.kind = MESSAGE_FAILED, .text = "the probe hung"
			};
		finish(family);
		return;
	}
	traffic_watch_stop(family->network);
	probing->count++;
	probing->best.kind = MESSAGE_NO_RESULT;
	start_fetches(family, probing->failures > 0);
}

void probe_stop(struct family *family)
{
	if (!family->probing.timer.expired)
		return;
	stop_fetches(&family->probing);
	timer_stop(&family->probing.timer);
	family->probing = (struct probing){ 0 };
}

/* A probe that is under way tells of the setup that it started with. */
void probe_keep_up(struct family *family)
{
	const struct model *model = model_of(family->network);
	struct probing *probing = &family->probing;
	uint64_t setup = family->found.setup + probe_seconds(model);

	for (size_t i = 0; probe_url(model, i); i++)
		setup = hash_bytes(setup, probe_url(model, i),
				   strlen(probe_url(model, i)) + 1);
	if (!probing->timer.running)
		set_result(probing, HEALTH_CHECKING, family->found.reason,
			   NULL);
	else if (setup == probing->setup)
		return;
	stop_fetches(probing);
	probing->setup = setup;
	probing->first_url = probing->pause_seconds = 0;
	probing->timer.expired = on_time;
	timer_start(&probing->timer, 0);
}

void probe_now(struct family *family)
{
	if (family->probing.timer.running && !family->probing.tried)
		timer_start(&family->probing.timer, 0);
}

void probe_standbys(const struct tracked *fallen, bool awaits)
{
	for_each_tracked(each, fallen->daemon) {
		for_each_family(family, each) {
			if (each == fallen || !probe_is_put_off(family) ||
			    is_spare(family))
				continue;
			family->probing.is_awaited |= awaits;
			probe_now(family);
		}
	}
}

void probe_all_now(const struct daemon *daemon)
{
	for_each_tracked(each, daemon)
		for_each_family(family, each)
			probe_now(family);
}
