/* The accounting feature's options, life cycle and alerts. */
#include <errno.h>
#include <string.h>

#include <bpf/libbpf.h>

#include "base/number.h"
#include "daemon/kernel/bpf/site.h"
#include "daemon/kernel/events.h"
#include "daemon/kernel/nft/support.h"
#include "daemon/model/commit.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"
#include "daemon/traffic/apps.h"
#include "daemon/traffic/commands.h"
#include "daemon/traffic/interfaces.h"
#include "daemon/traffic/loader.h"
#include "daemon/traffic/refusals.h"
#include "daemon/traffic/rules.h"
#include "daemon/traffic/traffic.h"
#include "daemon/traffic/usage/usage.h"

#define ANDROID_FIRST_APP_UID 10000
#define LOCK_RETRY_MS 100

static struct loader_options chosen = { .first_app_uid =
						ANDROID_FIRST_APP_UID };
static bool has_first_app_uid;
static struct loader loader;
static struct ring_buffer *alerts; /* not NULL while accounting is on */

static bool set_first_app_uid(const char *word)
{
	uint64_t uid;

	if (!number_parse(word, strlen(word), 10, UINT32_MAX - 1, &uid) ||
	    !uid) {
		log_line("--first-app-uid %s: not a uid above 0", word);
		return false;
	}
	chosen.first_app_uid = (uint32_t)uid;
	has_first_app_uid = true;
	return true;
}

static int announce(void *context, void *record, size_t size)
{
	const struct maps *maps = context;
	uint32_t slot = *(uint32_t *)record % MAX_INTERFACES;
	const char *name = quota_take_alert(context, slot);

	(void)size;
	if (maps->shared->interfaces[slot].has_plan)
		usage_save_soon();
	if (name) {
		refusals_sync();
		log_line("%s has spent its quota", name);
		/* The alert's name, then the interface's: the same for a quota. */
		broadcast(BROADCAST_QUOTA, "limit alert %s %s", name, name);
	}
	return 0;
}

static void on_alert(struct watch *watch, uint32_t events)
{
	(void)watch;
	(void)events;
	ring_buffer__consume(alerts);
}

static struct watch alert_watch = { .ready = on_alert };

static void stop(void)
{
	if (!alerts)
		return;
	loop_unwatch(&alert_watch);
	ring_buffer__free(alerts);
	alerts = NULL;
	loader_stop(&loader);
}

static void link_changed(const struct link *link, enum link_event event)
{
	if (!alerts || event == LINK_REMOVED)
		return;

	int error = interfaces_notice(&loader.maps, link->index, link->name);

	if (error)
		log_limited("%s is counted by its index, with no quota: %s",
			    link->name, strerror(-error));
	if (link->is_own && event == LINK_ADDED)
		refusals_change();
}

static void facts_stored(struct changes changes)
{
	if (alerts && chain_is_enabled(&loader.maps, CHAIN_DATASAVER) &&
	    (changes_have(changes, FACT_INTERFACE) ||
	     changes_have(changes, FACT_METERED) ||
	     changes_have(changes, FACT_DEFAULT)))
		interfaces_note_costs(&loader.maps);
}

static struct kernel_subscriber subscriber = { .link_changed = link_changed };
static struct fact_subscriber to_facts = { .stored = facts_stored };

static bool start(gid_t group)
{
	if (!site_cgroup()) {
		if (has_first_app_uid)
			log_line(
				"--first-app-uid has no effect without --cgroup");
		return true;
	}
	chosen.group = group;
	if (!loader_start(&loader, &chosen))
		return false;
	alert_watch.fd = loader.maps.fd[MAP_ALERTS];
	alerts = ring_buffer__new(alert_watch.fd, announce, &loader.maps, NULL);

	int error = alerts ? loop_watch(&alert_watch, EPOLLIN) : -errno;

	if (!error)
		error = events_subscribe(&subscriber);
	if (!error)
		error = refusals_start(&loader.maps);
	if (error) {
		log_line("cannot watch the quotas: %s", strerror(-error));
		ring_buffer__free(alerts);
		loader_stop(&loader);
		return false;
	}
	model_subscribe(&to_facts);
	return true;
}

static void put_back(struct timer *timer)
{
	int error = 0;

	if (!alerts)
		return;
	refusals_sync();
	if (loader.uses_xtables)
		error = rules_install(loader.pins.path, 0);
	if (!error)
		error = interfaces_notice_all(&loader.maps);
	if (error == -EWOULDBLOCK)
		timer_start(timer, LOCK_RETRY_MS);
	else if (error)
		log_line("cannot repair the accounting: %s", strerror(-error));
}

static void repair(void)
{
	static struct timer retry = { .expired = put_back };

	put_back(&retry);
}

void traffic_detach(struct call *call)
{
	int error;

	usage_save_now();
	error = loader_detach(&loader, 0);
	if (error) {
		repair();
	} else {
		stop();
		refusals_sync();
	}
	if (error == -EWOULDBLOCK)
		call_postpone(call);
	else
		call_finish(call, "Detaching", error);
}

static void describe(struct call *call)
{
	if (alerts && loader.uses_xtables)
		call_reply(
			call, REPLY_ROW,
			"unkept quota-reload totals and quotas run from iptables-legacy's mangle table: a reload stops them until SIGHUP, and a saved copy names the daemon's pins");
	if (alerts && !nft_is_usable())
		call_reply(
			call, REPLY_ROW,
			"unkept quota-refusal past a quota, a new connection times out instead of being refused");
}

struct maps *traffic_maps(void)
{
	return &loader.maps;
}

static const char *why_off(void)
{
	if (alerts)
		return NULL;
	return "Traffic accounting is off; start netutilsd with --cgroup";
}

static const struct feature_option options[] = {
	{ "first-app-uid", "UID",
	  "the firewall exempts lower uids (default: 10000)",
	  set_first_app_uid },
	{ 0 },
};

const struct feature traffic_feature = {
	.options = options,
	.handlers = { traffic_handlers, firewall_handlers, bandwidth_handlers },
	.why_off = why_off,
	.start = start,
	.describe = describe,
	.repair = repair,
	.stop = stop,
};
