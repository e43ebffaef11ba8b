#include "netd/routing/routing.h"

#include <errno.h>
#include <string.h>

#include "netd/model/journal.h"
#include "netd/model/networks.h"
#include "netd/routing/forwarding.h"
#include "netd/routing/stranded.h"
#include "netd/routing/sync.h"
#include "netd/server/log.h"
#include "netd/server/loop.h"

#define MAX_FACTS 65536
/* So that vendor code cannot take the platform's room. */
#define MAX_FACTS_UNPRIVILEGED 16384
#define RETRY_MS 200
#define RESET_LOCK_WAIT_MS 10000

enum part {
	PART_RULES = 1,
	PART_ROUTES = 2,
	PART_MARKS = 4,
	PART_SWITCHES = 8,
	ALL_PARTS = 15
};

static unsigned int stale; /* the parts that may differ from the state */

static void on_sync_due(struct timer *timer);
static struct timer sync_timer = { .expired = on_sync_due };

/* For the daemon's own notes: if they stay, their work is only done again. */
static void store_notes(void)
{
	if (journal_commit())
		state_keep();
}

static int sync_switches(void)
{
	int error = sysctl_reflect_marks();

	if (!error && facts_count(state_of_kind(FACT_REQUESTER)))
		error = sysctl_note_forwarding();
	store_notes();
	if (!error)
		error = sysctl_set_forwarding();
	store_notes();
	return error;
}

static int sync_marks(void)
{
	return kernel_sync_marks(false, 0);
}

/* False if a part failed. A held xtables lock only puts the marks off. */
static bool sync_stale_parts(void)
{
	static const struct {
		enum part part;
		int (*sync)(void);
		const char *name;
	} parts[] = {
		{ PART_ROUTES, kernel_sync_routes, "the routes" },
		{ PART_RULES, kernel_sync_rules,
		  "the routing rules (they take CAP_NET_ADMIN and Linux 4.17)" },
		{ PART_MARKS, sync_marks,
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
				    strerror(-error));
			fine = false;
		}
	}
	if (stale)
		timer_start(&sync_timer, fine ? RETRY_MS : 25 * RETRY_MS);
	return fine;
}

static void on_sync_due(struct timer *timer)
{
	(void)timer;
	routing_begin();
}

void routing_begin(void)
{
	links_refresh();
	sync_stale_parts();
}

static int check_room(const struct call *call)
{
	size_t count, limit = call->peer->privileged ? MAX_FACTS
						     : MAX_FACTS_UNPRIVILEGED;
	const struct change *changes = state_changes(&count);

	if (state_failed())
		return -ENOMEM;
	if (facts_count(state_all()) <= limit)
		return 0;
	for (size_t i = 0; i < count; i++)
		if (!changes[i].added)
			return 0;
	return count ? -ENOSPC : 0;
}

/*
 * The kernel first, as only it can refuse. A crash before the journal has the
 * command leaves the old state, which the next start puts back.
 */
int routing_commit(const struct call *call, int error)
{
	bool touched = false;

	if (!error)
		error = check_room(call);
	if (!error)
		error = kernel_apply(&touched);
	if (!error)
		error = journal_commit();
	if (!error) {
		stranded_close();
		store_notes();
		return 0;
	}
	state_undo();
	if (touched) {
		stale = ALL_PARTS;
		sync_stale_parts();
	}
	return error;
}

static bool is_forwarded_to(const char *name)
{
	for_each_fact(forward, state_of_kind(FACT_FORWARD))
		if (!strcmp(forward->name, name))
			return true;
	return false;
}

/* The kernel drops a link's routes when it goes down or loses its addresses. */
static void link_changed(const struct link *link, enum link_event event)
{
	if (network_of_interface(link->name) == NET_ID_UNSET &&
	    !is_forwarded_to(link->name))
		return;
	stale |= PART_ROUTES | (event == LINK_ADDRESS ? 0 : PART_RULES);
	timer_start(&sync_timer, 0);
}

static void repair(void)
{
	kernel_sync_marks(true, 0);
	stale = ALL_PARTS;
	routing_begin();
}

bool routing_reset(int state_fd)
{
	int error;

	if (!journal_open(state_fd))
		return false;
	/* The notes on forwarding stay until they have been acted on. */
	for (size_t i = facts_count(state_all()); i-- > 0;)
		if (state_all().begin[i].kind != FACT_FORWARDING_WAS_OFF)
			state_remove(&state_all().begin[i]);
	error = kernel_leave(RESET_LOCK_WAIT_MS);
	if (!error)
		error = sysctl_set_forwarding();
	if (!error)
		error = journal_rewrite();
	if (error)
		log_line("cannot reset: %s", strerror(-error));
	return !error;
}

static bool start(int state_fd)
{
	if (!journal_open(state_fd))
		return false;
	stale = ALL_PARTS;
	if (!sync_stale_parts())
		return false;
	stranded_close();
	store_notes();
	return true;
}

static bool set_exclusive(const char *argument)
{
	(void)argument;
	kernel_exclusive = true;
	return true;
}

static const struct module_option options[] = {
	{ "exclusive", NULL, "route as Android does, without the main table",
	  set_exclusive },
	{ 0 }
};

static const struct handler handlers[] = {
	{ "network", NULL, ACCESS_RULES, command_network },
	{ "ipfwd", NULL, ACCESS_RULES, command_ipfwd },
	{ "socket", NULL, ACCESS_ANYONE, command_socket },
	{ "status", NULL, ACCESS_PLATFORM, command_status },
	{ 0 }
};

const struct module routing_module = { .options = options,
				       .handlers = handlers,
				       .start = start,
				       .repair = repair,
				       .link_changed = link_changed };
