/* The translation feature's option and life cycle. */
#include "daemon/translation/translation.h"

#include <string.h>

#include "daemon/kernel/events.h"
#include "daemon/kernel/nft/support.h"
#include "daemon/kernel/nft/watch.h"
#include "daemon/model/commit.h"
#include "daemon/model/followed.h"
#include "daemon/model/names.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"
#include "daemon/translation/candidates.h"
#include "daemon/translation/devices.h"
#include "daemon/translation/filter.h"

#define RETRY_MS 1000

static void mend_filter(void);

static void on_retry(struct timer *timer)
{
	(void)timer;
	mend_filter();
}

static void mend_filter(void)
{
	static struct timer retry = { .expired = on_retry };
	int error = translation_filter_sync();

	if (!error)
		return;
	log_limited("cannot set the nf_tables table " TRANSLATION_TABLE ": %s",
		    strerror(-error));
	timer_start(&retry, RETRY_MS);
}

/* The filter stands before the host forwards, and goes afterwards. */
static int apply(struct changes changes)
{
	int error = devices_withdraw(changes);

	if (!error && facts_count(state_of_kind(FACT_TRANSLATOR)) &&
	    translation_filter_depends_on(changes))
		error = translation_filter_sync();
	return error;
}

static void undone(void)
{
	if (facts_count(state_of_kind(FACT_TRANSLATOR)) ||
	    translation_filter_stands())
		mend_filter();
	candidates_review_soon();
}

static void stored(struct changes changes)
{
	if (!facts_count(state_of_kind(FACT_TRANSLATOR)) &&
	    translation_filter_stands())
		mend_filter();
	if (changes_have(changes, FACT_INTERFACE) ||
	    changes_have(changes, FACT_UPLINK))
		candidates_review_soon();
}

static void link_changed(const struct link *link, enum link_event event)
{
	(void)event;
	if (link->is_own || network_of_interface(link->name) != NET_ID_UNSET)
		candidates_review_soon();
}

static void address_changed(const struct address *address, bool present)
{
	const struct link *link = link_by_index(address->link_index);

	(void)present;
	if (link)
		link_changed(link, LINK_CHANGED);
}

/* Routing has to have started before facts may change. */
static void on_started(struct timer *timer)
{
	(void)timer;
	candidates_review();
}

static bool start(gid_t group)
{
	static struct kernel_subscriber to_kernel = {
		.link_changed = link_changed,
		.address_changed = address_changed,
		.events_lost = candidates_review_soon,
	};
	static struct fact_subscriber to_facts = { .apply = apply,
						   .undone = undone,
						   .stored = stored };
	static struct nft_watch watch = { .table = TRANSLATION_TABLE,
					  .changed = mend_filter };
	static struct observer of_routes = { .changed =
						     candidates_review_soon };
	static struct observer of_names = { .changed = candidates_review_soon };
	static struct timer started = { .expired = on_started };

	(void)group;
	if (!log_step("watch the links", events_subscribe(&to_kernel)) ||
	    (nft_is_usable() &&
	     !log_step("watch nf_tables", nft_watch_table(&watch))))
		return false;
	model_subscribe(&to_facts);
	followed_observe(&of_routes);
	names_observe(&of_names);
	timer_start(&started, 0);
	return log_step("set the nf_tables table " TRANSLATION_TABLE,
			translation_filter_sync());
}

static void repair(void)
{
	mend_filter();
	devices_doubt();
	candidates_review();
}

static int reset(void)
{
	static const struct array no_addresses = ARRAY_OF(struct address);
	int error = devices_withdraw(state_changes());

	if (!error)
		error = devices_sync(&no_addresses);
	return error ? error : translation_filter_sync();
}

static bool set_no_clat(const char *argument)
{
	(void)argument;
	candidates_wait_for_command = true;
	return true;
}

static const struct feature_option options[] = {
	{ "no-clat", NULL,
	  "give an IPv6-only uplink no IPv4, until `clatd start`",
	  set_no_clat },
	{ 0 },
};

const struct feature translation_feature = {
	.options = options,
	.handlers = { clatd_handlers },
	.start = start,
	.describe = candidates_describe,
	.repair = repair,
	.stop = candidates_stop,
	.reset = reset,
};
