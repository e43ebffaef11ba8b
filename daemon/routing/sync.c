#include "daemon/routing/sync.h"

#include <errno.h>

#include "daemon/kernel/netlink.h"
#include "daemon/kernel/nft/support.h"
#include "daemon/kernel/nft/watch.h"
#include "daemon/kernel/xtables.h"
#include "daemon/model/commit.h"
#include "daemon/model/followed.h"
#include "daemon/routing/forwarding.h"
#include "daemon/routing/guard.h"
#include "daemon/routing/marks.h"
#include "daemon/routing/plan.h"
#include "daemon/routing/settings.h"
#include "daemon/routing/stranded.h"
#include "daemon/routing/sync_routes.h"
#include "daemon/routing/sync_rules.h"
#include "daemon/routing/tables.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"

#define LOCK_RETRY_MS 200
#define FAILURE_RETRY_MS 5000
#define RESET_LOCK_WAIT_MS 10000

static unsigned int stale; /* the parts that may differ from the state */
static bool kernel_touched; /* by the changes that were last applied */

static void on_sync_due(struct timer *timer)
{
	(void)timer;
	model_begin();
}

static struct timer sync_timer = { .expired = on_sync_due };

void sync_after(unsigned int parts, unsigned int milliseconds)
{
	stale |= parts;
	if (parts & (PART_ROUTES | PART_RULES))
		stale |= PART_REFUSED_ROUTES;
	timer_start(&sync_timer, milliseconds);
}

static int survey_tables(void)
{
	return plan_exclusive ? 0 : tables_survey();
}

/* An earlier daemon may have used x_tables. Its chain does not stop this one. */
static int remove_old_chain(void)
{
	int error = nft_is_usable() ? marks_remove_chain(0) : 0;

	if (!error || error == -EWOULDBLOCK)
		return error;
	log_limited("cannot remove the old chain from the mangle table: %s",
		    netlink_strerror(error));
	return 0;
}

static int sync_forwarding(void)
{
	int error = forwarding_is_wanted() ? forwarding_note_host(false) : 0;

	model_store_notes();
	if (!error)
		error = forwarding_sync();
	model_store_notes();
	return error;
}

static int close_stranded(void)
{
	stranded_close();
	model_store_notes();
	return 0;
}

static const struct {
	enum part part;
	int (*sync)(void);
	const char *name;
} parts[] = {
	{ PART_TABLE_NUMBERS, survey_tables, "the tables' numbers" },
	{ PART_GUARD, guard_sync, "the nf_tables table " GUARD_TABLE },
	{ PART_ROUTES, routes_sync, "the routes (they take CAP_NET_ADMIN)" },
	{ PART_RULES, rules_sync,
	  "the routing rules (they take CAP_NET_ADMIN and Linux 4.17)" },
	{ PART_REFUSED_ROUTES, routes_sync_refused, "the routes" },
	{ PART_MARKS, marks_sync,
	  "the incoming marks (they take nf_tables, or else iptable_mangle, "
	  "ip6table_mangle and xt_mark)" },
	{ PART_OLD_CHAIN, remove_old_chain, "the mangle table" },
	{ PART_SETTINGS, settings_sync, "the settings in /proc/sys/net" },
	{ PART_FORWARDING, sync_forwarding, "forwarding in /proc/sys/net" },
	{ PART_CONNECTIONS, close_stranded, "the connections" },
};

/* False if a part failed. A held xtables lock only puts its part off. */
static bool sync_stale_parts(void)
{
	bool fine = true;

	for (size_t i = 0; i < sizeof(parts) / sizeof(*parts); i++) {
		int error = stale & parts[i].part ? parts[i].sync() : 0;

		if (!error) {
			stale &= ~(unsigned int)parts[i].part;
		} else if (error != -EWOULDBLOCK) {
			log_limited("cannot set %s: %s", parts[i].name,
				    netlink_strerror(error));
			fine = false;
		}
	}
	if (stale)
		timer_start(&sync_timer,
			    fine ? LOCK_RETRY_MS : FAILURE_RETRY_MS);
	return fine;
}

static void catch_up(void)
{
	nft_catch_up();
	sync_stale_parts();
}

/* These turn forwarding on only once they are stored, with the host's settings. */
static bool changes_forwarding(struct changes changes)
{
	return changes_have(changes, FACT_SHARE) ||
	       changes_have(changes, FACT_TRANSLATOR);
}

/*
 * What closes comes first and what opens comes last. A mark is set only while the
 * rules for it are there.
 */
static int apply_in_order(struct changes changes, bool marks)
{
	int error = followed_refresh();

	if (!error)
		error = routes_close_new(changes, &kernel_touched);
	if (!error)
		error = rules_add_new(changes, &kernel_touched);
	if (!error && marks) {
		kernel_touched = true;
		error = marks_change();
	}
	if (!error)
		error = rules_remove_old(&kernel_touched);
	if (!error)
		error = routes_change(changes, &kernel_touched);
	if (!error)
		error = guard_change(changes, &kernel_touched);
	if (!error)
		error = routes_open_old(&kernel_touched);
	if (!error && changes_have(changes, FACT_REQUESTER)) {
		kernel_touched = true;
		error = forwarding_sync();
	} else if (!error && changes_forwarding(changes)) {
		kernel_touched = true;
		error = forwarding_give_back();
	}
	return error;
}

/* The xtables lock is taken first, so that nothing has changed if it is held. */
static int apply(struct changes changes)
{
	bool marks = marks_depend_on(changes);
	int error;

	kernel_touched = false;
	if (!marks || nft_is_usable())
		return apply_in_order(changes, marks);
	error = xtables_lock(0);
	if (error)
		return error;
	error = apply_in_order(changes, marks);
	xtables_unlock();
	return error;
}

static void undone(void)
{
	if (!kernel_touched)
		return;
	stale |= ALL_PARTS & ~PART_TABLE_NUMBERS;
	sync_stale_parts();
}

static void stored(struct changes changes)
{
	if (settings_follow(changes) || changes_have(changes, FACT_TRANSLATOR))
		stale |= PART_SETTINGS;
	/* Only a link outside the local network listens to routers. */
	if (changes_forwarding(changes) ||
	    (changes_have(changes, FACT_INTERFACE) && forwarding_is_wanted()))
		stale |= PART_FORWARDING;
	stale |= PART_CONNECTIONS;
	sync_stale_parts();
}

bool sync_start(void)
{
	static struct fact_subscriber subscriber = {
		.catch_up = catch_up,
		.apply = apply,
		.undone = undone,
		.stored = stored,
	};

	model_subscribe(&subscriber);
	stale = ALL_PARTS;
	return sync_stale_parts();
}

int sync_reset(void)
{
	static int (*const steps[])(void) = {
		rules_remove_all, routes_sync,	   routes_sync_refused,
		guard_sync,	  forwarding_sync, settings_sync,
	};
	int error = marks_remove_chain(RESET_LOCK_WAIT_MS);

	if (!error && nft_is_usable())
		error = marks_sync();
	for (size_t i = 0; !error && i < sizeof(steps) / sizeof(*steps); i++)
		error = steps[i]();
	stranded_forget();
	return error;
}
