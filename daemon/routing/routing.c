/* The routing feature's options and life cycle, and what events mean for it. */
#include "daemon/routing/routing.h"

#include <string.h>

#include "daemon/kernel/events.h"
#include "daemon/kernel/nft/support.h"
#include "daemon/kernel/nft/watch.h"
#include "daemon/model/commit.h"
#include "daemon/model/followed.h"
#include "daemon/model/networks.h"
#include "daemon/routing/forwarding.h"
#include "daemon/routing/guard.h"
#include "daemon/routing/marks.h"
#include "daemon/routing/passed_by.h"
#include "daemon/routing/plan.h"
#include "daemon/routing/settings.h"
#include "daemon/routing/stranded.h"
#include "daemon/routing/sync.h"
#include "daemon/routing/sync_rules.h"
#include "daemon/routing/tables.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"

/* A program that deletes rules until none is left would otherwise never end. */
#define QUIET_MS 50

static unsigned int disturbed; /* the parts that other programs have changed */

static void on_quiet(struct timer *timer)
{
	(void)timer;
	if (disturbed & PART_RULES)
		log_limited(
			"another program changed the daemon's routing rules; putting them back (for systemd-networkd, set ManageForeignRoutingPolicyRules=no)");
	if (disturbed & PART_ROUTES)
		log_limited(
			"another program changed the daemon's routes; putting them back (for systemd-networkd, set ManageForeignRoutes=no)");
	disturbed = 0;
}

static void mend_when_quiet(enum part part)
{
	static struct timer quiet = { .expired = on_quiet };

	disturbed |= part;
	timer_start(&quiet, QUIET_MS);
	sync_after(part, QUIET_MS);
}

static void rule_edited(const struct host_rule *rule, bool present)
{
	if (rule->is_own)
		mend_when_quiet(PART_RULES);
	else if (present)
		warn_if_passed_by(rule);
}

/* A route that is added may have replaced one of the daemon's. */
static void route_edited(const struct host_route *route, bool present)
{
	uint32_t table = route->route.table;

	if (route->is_own)
		mend_when_quiet(PART_ROUTES);
	else if (table_is_hosts(table))
		return;
	else if (rules_use_table(table))
		sync_after(PART_ROUTES, QUIET_MS);
	else if (present && !plan_exclusive)
		tables_avoid(table);
}

static bool is_member(const struct link *link)
{
	return network_of_interface(link->name) != NET_ID_UNSET;
}

static bool is_upstream(const struct link *link)
{
	for_each_fact(forward, state_of_kind(FACT_FORWARD))
		if (!strcmp(forward->name, link->name))
			return true;
	return false;
}

/* The kernel drops a link's routes when it goes down or loses its addresses. */
static void link_changed(const struct link *link, enum link_event event)
{
	bool member = is_member(link);

	if (event != LINK_SETTINGS && (member || is_upstream(link)))
		sync_after(PART_ROUTES | PART_RULES, 0);
	if ((event == LINK_ADDED && member) ||
	    (event != LINK_REMOVED && settings_group_is_wrong(link)))
		sync_after(PART_SETTINGS, 0);
	if (event == LINK_ADDED && forwarding_is_wanted())
		sync_after(PART_FORWARDING, 0);
}

static void address_changed(const struct address *address, bool present)
{
	const struct link *link = link_by_index(address->link_index);

	if (!link || !is_member(link))
		return;
	sync_after(PART_ROUTES, 0);
	if (present)
		return;
	stranded_note_address(address);
	sync_after(PART_CONNECTIONS, 0);
}

static void followed_changed(void)
{
	sync_after(PART_ROUTES | PART_RULES, 0);
}

static void rp_filter_changed(void)
{
	sync_after(PART_SETTINGS, 0);
}

static void events_lost(void)
{
	sync_after(ALL_PARTS & ~(PART_GUARD | PART_MARKS | PART_OLD_CHAIN), 0);
}

static void marks_table_changed(void)
{
	sync_after(PART_MARKS, 0);
}

static void guard_table_changed(void)
{
	sync_after(PART_GUARD, 0);
}

static int subscribe(void)
{
	static struct kernel_subscriber to_kernel = {
		.link_changed = link_changed,
		.address_changed = address_changed,
		.route_edited = route_edited,
		.rule_edited = rule_edited,
		.rp_filter_changed = rp_filter_changed,
		.events_lost = events_lost,
	};
	static struct nft_watch marks = { .table = MARKS_TABLE,
					  .changed = marks_table_changed };
	static struct nft_watch guard = { .table = GUARD_TABLE,
					  .changed = guard_table_changed };
	static struct observer to_followed = { .changed = followed_changed };
	int error = events_subscribe(&to_kernel);

	followed_observe(&to_followed);
	if (error || !nft_is_usable())
		return error;
	error = nft_watch_table(&marks);
	return error ? error : nft_watch_table(&guard);
}

static bool start(gid_t group)
{
	int error = subscribe();

	(void)group;
	if (error) {
		log_line("cannot watch the kernel's changes: %s",
			 strerror(-error));
		return false;
	}
	warn_of_rules_passed_by();
	return sync_start();
}

static void repair(void)
{
	sync_after(ALL_PARTS & ~PART_TABLE_NUMBERS, 0);
	model_begin();
}

static bool set_exclusive(const char *argument)
{
	(void)argument;
	plan_exclusive = true;
	return true;
}

static const struct feature_option options[] = {
	{ "exclusive", NULL, "route as Android does, without the main table",
	  set_exclusive },
	{ 0 }
};

const struct feature routing_feature = {
	.options = options,
	.handlers = { network_handlers, ipfwd_handlers, socket_handlers,
		      status_handlers },
	.start = start,
	.describe = describe_packet_filter,
	.repair = repair,
	.reset = sync_reset,
};
