/* The accounting feature's life cycle, its alerts, and its part of the plan. */
#include "daemon/traffic/traffic.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>

#include <linux/netfilter.h>

#include "base/net_id.h"
#include "daemon/server/log.h"

/* Saving gives up by itself well before this. */
#define SAVE_LIMIT_MS 20000

void save_and_reply(struct daemon *daemon, struct call *call,
		    struct save_request request)
{
	struct saving *saving = calloc(1, sizeof(*saving));

	if (!saving) {
		call_finish(call, "Saving the usage", -ENOMEM);
		return;
	}
	saving->request = request;
	saving->daemon = daemon;
	call_reply_later(call, &saving->later, SAVE_LIMIT_MS);
	if (!daemon_save_accounts(daemon, &saving->request))
		request.done(&saving->request, 0);
}

/*
 * The BPF programs can only drop, which leaves a program waiting. This table refuses new
 * connections by an interface that is spent. It also closes that by name, for a link that
 * comes back while no daemon runs, where the programs cannot read names.
 */
static void plan_refusals(const struct model *model, struct plan *plan)
{
	struct array *table = &plan->parts[FILTER_QUOTA];
	const struct array *spent = &model->host.spent;

	if (!spent->count)
		return;
	filter_hook(table, "send", NF_INET_LOCAL_OUT, 310, HOOK_FILTERS);
	filter_hook(table, "relay", NF_INET_FORWARD, 310, HOOK_FILTERS);
	/* What has come in is billed, so it is dropped only after `mangle` has counted it. */
	filter_hook(table, "arrive", NF_INET_PRE_ROUTING, -140, HOOK_FILTERS);
	filter_hook(table, "leave", NF_INET_POST_ROUTING, 310, HOOK_FILTERS);
	RULE(table, "send", IF_IN(OUT_NAME, set_of_names(spent)),
	     IF_TCP_OPENING, ACTION(OP_RESET));
	RULE(table, "relay", IF_IN(OUT_NAME, set_of_names(spent)),
	     IF_TCP_OPENING, ACTION(OP_RESET));
	RULE(table, "relay", IF_IN(OUT_NAME, set_of_names(spent)),
	     ACTION(OP_PROHIBIT));
	RULE(table, "arrive", IF_IN(IN_NAME, set_of_names(spent)), DROP);
	RULE(table, "leave", IF_IN(OUT_NAME, set_of_names(spent)), DROP);
}

static bool has_plan(const struct maps *maps, uint32_t slot)
{
	return maps->shared->interfaces[slot].has_plan;
}

/* Makes `names` those of the interfaces for which it holds. Returns whether they have changed. */
static bool list_names(const struct maps *maps, struct array *names,
		       bool (*holds)(const struct maps *maps, uint32_t slot))
{
	struct array new = ARRAY_OF(char[IF_NAMESIZE]);
	bool has_changed;

	for (uint32_t slot = 1; maps && slot <= maps->shared->last_slot; slot++)
		if (holds(maps, slot))
			array_add(&new, maps->shared->interfaces[slot].name);
	has_changed = !array_equals(&new, names);
	array_swap(&new, names);
	array_free(&new);
	return has_changed;
}

static void review(struct daemon *daemon)
{
	struct host *host = &daemon->model.host;
	bool has_new_plans = list_names(host->maps, &host->planned, has_plan);

	if (list_names(host->maps, &host->spent, interface_is_closed))
		reconciler_touch(&daemon->reconciler, NET_ID_UNSET);
	if (!host->maps || (!daemon->has_news && !has_new_plans))
		return;
	SHARED_STORE(host->maps->shared->first_app_uid,
		     daemon->config->first_app_uid);
	if (chain_is_enabled(host->maps, CHAIN_DATASAVER))
		interfaces_note_costs(&daemon->model);
}

static void notice_link(const struct model *model, const struct link *link)
{
	int error = interfaces_notice(model, link);

	if (error)
		log_limited("%s is counted by its index, with no quota: %s",
			    link->name, strerror(-error));
}

static void notice(struct daemon *daemon, const struct event *event)
{
	struct maps *maps = daemon->model.host.maps;
	const char *name = maps && event->kind == EVENT_LIMIT
				   ? quota_take_alert(maps, event->index)
				   : NULL;

	if (maps && event->kind == EVENT_LINK && event->present)
		notice_link(&daemon->model, &event->link);
	if (!name)
		return;
	log_line("%s has spent its quota", name);
	/* The alert's name comes first, and then the interface's. They are the same for a quota. */
	broadcast(BROADCAST_QUOTA, "limit alert %s %s", name, name);
}

static bool start(struct daemon *daemon)
{
	const struct config *config = daemon->config;
	struct host *host = &daemon->model.host;

	if (!config->cgroup)
		return true;
	host->maps = accounts_open(config->cgroup, config->bpffs);
	if (!host->maps)
		return false;
	SHARED_STORE(host->maps->shared->first_app_uid, config->first_app_uid);
	for_each_item(const struct link, link, &host->links)
		notice_link(&daemon->model, link);
	interfaces_claim_limited(&daemon->model);
	if (!accounts_attach(config->cgroup, config->group))
		host->maps = NULL;
	return host->maps;
}

static void stop(struct daemon *daemon)
{
	if (daemon->model.host.maps)
		accounts_close();
	daemon->model.host.maps = NULL;
}

static void describe(const struct daemon *daemon, struct call *call)
{
	const struct host *host = &daemon->model.host;

	if (host->maps && host->maps->uses_xtables)
		call_reply(
			call, REPLY_ROW,
			"unkept quota-reload totals and quotas run from iptables-legacy's mangle table: a reload stops them until SIGHUP, and a saved copy names the daemon's pins");
	if (host->maps && !host->filter)
		call_reply(
			call, REPLY_ROW,
			"unkept quota-refusal past a quota, a new connection times out instead of being refused");
}

static const char *why_off(const struct daemon *daemon)
{
	return daemon->model.host.maps
		       ? NULL
		       : "Traffic accounting is off; start netutilsd with --cgroup";
}

const struct feature traffic_feature = {
	.handlers = { traffic_handlers, firewall_handlers, bandwidth_handlers },
	.why_off = why_off,
	.plan = plan_refusals,
	.start = start,
	.notice = notice,
	.review = review,
	.describe = describe,
	.stop = stop,
};
