/* Reviews every tracked network, chooses the default, and describes them. */
#include "daemon/uplinks/uplinks.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/model/networks.h"
#include "daemon/server/log.h"

#define RETRY_MS 1000

static void review(struct daemon *daemon)
{
	if (!tracked_sync(daemon, false)) {
		time_has_come(clock_now() + RETRY_MS, &daemon->due);
		return;
	}
	for_each_tracked(each, daemon) {
		health_review(each);
		routers_solicit_if_due(each);
		traffic_watch_review(each);
	}
	default_review(daemon);
	for_each_tracked(each, daemon) {
		login_review(each);
		for_each_family(family, each)
			failed_review(family);
	}
}

static void redate(struct tracked *network)
{
	for_each_family(family, network)
		family->since_date =
			clock_date() -
			(time_t)((clock_now() - family->since) / 1000);
}

static void notice(struct daemon *daemon, const struct event *event)
{
	for_each_tracked(each, daemon) {
		if (event->kind == EVENT_NEIGHBOUR)
			routers_doubt(each, &event->neighbour);
		if (event->kind == EVENT_CLOCK_SET)
			redate(each);
	}
}

static void describe_family(const struct family *family, struct call *call)
{
	struct fact refusal = family_fact(family, FACT_REFUSED_FAMILY);
	const struct probing *probing = &family->probing;
	char measured[32] = "- -";

	if (probing->round_trip_us && family_works(family))
		snprintf(measured, sizeof(measured), "%u %u",
			 loss_percent(&probing->loss), probing->round_trip_us);
	call_reply(call, REPLY_ROW, "family %u ipv%u %s %lld %s %s %s",
		   refusal.net_id, refusal.value, health_name(family->health),
		   (long long)family->since_date, measured,
		   fact_holds(model_of(family->network), &refusal) ? "refused"
								   : "open",
		   family->reason);
}

static void describe_network(struct tracked *network, struct call *call)
{
	call_reply(call, REPLY_ROW, "health %u %s %s %s %s %s", network->net_id,
		   tracked_name(network), health_name(network->health),
		   network_is_metered(model_of(network), network->net_id)
			   ? "metered"
			   : "unmetered",
		   *network->login_page ? network->login_page : "-",
		   network->reason);
	for_each_family(family, network)
		if (family->reason)
			describe_family(family, call);
}

static void describe(const struct daemon *daemon, struct call *call)
{
	const struct model *model = &daemon->model;
	char bytes[MAX_PROBES * REQUESTER_SIZE + 1];
	struct text text = text_in(bytes, sizeof(bytes));

	for_each_tracked(each, daemon)
		describe_network(each, call);
	for (size_t i = 0; probe_url(model, i); i++) {
		text_add(&text, " ");
		text_add(&text, probe_url(model, i));
	}
	if (text.length)
		call_reply(call, REPLY_ROW, "probing %u%s",
			   probe_seconds(model), bytes);
	text = text_in(bytes, REASON_SIZE);
	default_explain(daemon, &text);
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
	.notice = notice,
	.review = review,
	.describe = describe,
	.stop = stop,
};
