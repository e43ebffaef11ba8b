#include "netd/routing/routing.h"

#include <errno.h>
#include <string.h>

#include "netd/kernel/events.h"
#include "netd/kernel/netlink.h"
#include "netd/kernel/sysctl.h"
#include "netd/model/commit.h"
#include "netd/model/networks.h"
#include "netd/routing/forwarding.h"
#include "netd/routing/marks.h"
#include "netd/routing/stranded.h"
#include "netd/routing/sync.h"
#include "netd/server/log.h"
#include "netd/server/loop.h"

#define LOCK_RETRY_MS 200
#define FAILURE_RETRY_MS 5000
#define RESET_LOCK_WAIT_MS 10000

enum part {
	PART_RULES = 1,
	PART_ROUTES = 2,
	PART_REFUSED_ROUTES = 4,
	PART_MARKS = 8,
	PART_SWITCHES = 16,
	ALL_PARTS = 31
};

static unsigned int stale; /* the parts that may differ from the state */
static bool kernel_touched; /* by the changes that were last applied */

static void on_sync_due(struct timer *timer)
{
	(void)timer;
	model_begin();
}

static struct timer sync_timer = { .expired = on_sync_due };

/* Makes replies and accepted sockets take the mark of what came in. */
static int reflect_marks(void)
{
	static const char *const names[] = { "ipv4/fwmark_reflect",
					     "ipv6/fwmark_reflect",
					     "ipv4/tcp_fwmark_accept" };
	int error = 0;

	for (size_t i = 0; !error && i < sizeof(names) / sizeof(*names); i++)
		error = sysctl_set_switch(names[i], true);
	return error;
}

static int sync_switches(void)
{
	int error = reflect_marks();

	if (!error && facts_count(state_of_kind(FACT_REQUESTER)))
		error = forwarding_note_host();
	model_store_notes();
	if (!error)
		error = forwarding_sync();
	model_store_notes();
	return error;
}

/* False if a part failed. A held xtables lock only puts the marks off. */
static bool sync_stale_parts(void)
{
	static const struct {
		enum part part;
		int (*sync)(void);
		const char *name;
	} parts[] = {
		{ PART_ROUTES, sync_routes, "the routes" },
		{ PART_RULES, sync_rules,
		  "the routing rules (they take CAP_NET_ADMIN and Linux 4.17)" },
		{ PART_REFUSED_ROUTES, sync_refused_routes, "the routes" },
		{ PART_MARKS, marks_sync,
		  "the incoming marks (they take iptable_mangle, "
		  "ip6table_mangle and xt_mark)" },
		{ PART_SWITCHES, sync_switches,
		  "the switches in /proc/sys/net" },
	};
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
	sync_stale_parts();
}

static int apply(struct changes changes)
{
	kernel_touched = false;
	return sync_changes(changes, &kernel_touched);
}

static void undone(void)
{
	if (!kernel_touched)
		return;
	stale = ALL_PARTS;
	sync_stale_parts();
}

static void close_stranded(void)
{
	stranded_close();
	model_store_notes();
}

static void stored(struct changes changes)
{
	(void)changes;
	close_stranded();
}

static bool is_in_use(const struct link *link)
{
	for_each_fact(forward, state_of_kind(FACT_FORWARD))
		if (!strcmp(forward->name, link->name))
			return true;
	return network_of_interface(link->name) != NET_ID_UNSET;
}

static void sync_soon(unsigned int parts)
{
	stale |= parts | PART_REFUSED_ROUTES;
	timer_start(&sync_timer, 0);
}

/* The kernel drops a link's routes when it goes down or loses its addresses. */
static void link_changed(const struct link *link, enum link_event event)
{
	(void)event;
	if (is_in_use(link))
		sync_soon(PART_ROUTES | PART_RULES);
}

static void address_changed(const struct address *address, bool present)
{
	const struct link *link = link_by_index(address->link_index);

	if (present && link && is_in_use(link))
		sync_soon(PART_ROUTES);
}

static bool start(gid_t group)
{
	static struct fact_subscriber to_facts = {
		.catch_up = catch_up,
		.apply = apply,
		.undone = undone,
		.stored = stored,
	};
	static struct kernel_subscriber to_kernel = {
		.link_changed = link_changed,
		.address_changed = address_changed,
	};
	int error = events_subscribe(&to_kernel);

	(void)group;
	if (error) {
		log_line("cannot watch the addresses: %s", strerror(-error));
		return false;
	}
	model_subscribe(&to_facts);
	stale = ALL_PARTS;
	if (!sync_stale_parts())
		return false;
	close_stranded();
	return true;
}

static void repair(void)
{
	marks_forget();
	stale = ALL_PARTS;
	model_begin();
}

static int reset(void)
{
	int error = marks_remove(RESET_LOCK_WAIT_MS);

	if (!error)
		error = sync_remove_all();
	if (!error)
		error = forwarding_sync();
	stranded_forget();
	return error;
}

static bool set_exclusive(const char *argument)
{
	(void)argument;
	sync_exclusive = true;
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
	.repair = repair,
	.reset = reset,
};
