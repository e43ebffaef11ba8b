/* The sharing feature's option and life cycle. */
#include "daemon/sharing/sharing.h"

#include <errno.h>
#include <string.h>

#include "base/interface_name.h"
#include "daemon/kernel/nft/support.h"
#include "daemon/kernel/nft/watch.h"
#include "daemon/model/commit.h"
#include "daemon/model/networks.h"
#include "daemon/model/outlets.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"
#include "daemon/sharing/commands.h"
#include "daemon/sharing/filter.h"
#include "daemon/sharing/flows.h"

#define MAX_OPTIONS 16
#define RETRY_MS 1000

static const char *interfaces[MAX_OPTIONS];
static size_t interface_count;

static bool is_given(const char *name)
{
	for (size_t i = 0; i < interface_count; i++)
		if (!strcmp(interfaces[i], name))
			return true;
	return false;
}

static bool add_option(const char *name)
{
	const char *fault =
		is_interface_name(name) ? NULL : INTERFACE_NAME_RULE;

	if (!strcmp(name, "lo"))
		fault = "loopback has no clients";
	if (interface_count == MAX_OPTIONS)
		fault = "there may be 16 at most";
	if (fault)
		log_line("--share %s: %s", name, fault);
	else if (!is_given(name))
		interfaces[interface_count++] = name;
	return !fault;
}

/* Those of an earlier start go, if the options are now others. */
static int drop_old_shares(void)
{
	int error = 0;

	for (size_t i = facts_count(state_of_kind(FACT_SHARE));
	     !error && i-- > 0;) {
		struct fact share = state_of_kind(FACT_SHARE).begin[i];

		if (!strcmp(share.name, BY_OPTION) &&
		    !is_given(share.interface))
			error = share_remove(share.interface);
	}
	return error;
}

/* The interface may have been an --uplink of the last start. */
static int add_given_share(const char *name)
{
	struct facts uplink =
		state_of_network(FACT_UPLINK, network_of_interface(name));
	int error = 0;

	if (facts_count(uplink) && !strcmp(uplink.begin->name, BY_OPTION))
		error = network_destroy(uplink.begin->net_id);
	if (!error)
		error = share_add(name, BY_OPTION);
	if (error == -EBUSY)
		log_line(
			"--share %s: commands have put it into network %u; remove it from that, or use --reset",
			name, network_of_interface(name));
	if (error == -EOPNOTSUPP)
		log_line("--share %s: sharing takes nf_tables", name);
	return error;
}

static bool apply_options(void)
{
	int error = drop_old_shares();

	for (size_t i = 0; !error && i < interface_count; i++)
		error = add_given_share(interfaces[i]);
	if (!error && !state_changes().count)
		return true;
	return log_step("set sharing up", model_commit(NULL, error));
}

static void repair(void);

static void on_retry(struct timer *timer)
{
	(void)timer;
	repair();
}

static void repair(void)
{
	static struct timer retry = { .expired = on_retry };
	int error = sharing_filter_sync();

	if (!error)
		return;
	log_limited("cannot set the nf_tables table " SHARING_TABLE ": %s",
		    strerror(-error));
	timer_start(&retry, RETRY_MS);
}

static bool adds_any(struct changes changes)
{
	for (size_t i = 0; i < changes.count; i++)
		if (changes.items[i].added &&
		    !fact_is_note(&changes.items[i].fact))
			return true;
	return false;
}

static bool was_written; /* for the changes that were last applied */

/* The filter gains rules before routing does, and loses them afterwards. */
static int apply(struct changes changes)
{
	was_written = adds_any(changes) && sharing_filter_depends_on(changes);
	return was_written ? sharing_filter_sync() : 0;
}

static void undone(void)
{
	if (was_written)
		repair();
}

static bool moves_flows(struct changes changes)
{
	if (changes_have(changes, FACT_SHARE) ||
	    changes_have(changes, FACT_NAT))
		return true;
	return facts_count(state_of_kind(FACT_SHARE)) &&
	       (changes_have(changes, FACT_DEFAULT) ||
		changes_have(changes, FACT_FORWARD));
}

static void stored(struct changes changes)
{
	if (!was_written && sharing_filter_depends_on(changes))
		repair();
	if (moves_flows(changes))
		flows_follow(changes);
}

/* The last daemon may have ended between a failover and the move of its flows. */
static void on_started(struct timer *timer)
{
	(void)timer;
	flows_follow((struct changes){ 0 });
}

static bool start(gid_t group)
{
	static struct fact_subscriber subscriber = { .apply = apply,
						     .undone = undone,
						     .stored = stored };
	static struct nft_watch watch = { .table = SHARING_TABLE,
					  .changed = repair };
	static struct timer started = { .expired = on_started };

	(void)group;
	if (nft_is_usable() &&
	    !log_step("watch nf_tables", nft_watch_table(&watch)))
		return false;
	model_subscribe(&subscriber);
	if (!apply_options())
		return false;
	if (facts_count(state_of_kind(FACT_SHARE)))
		timer_start(&started, 0);
	return log_step("set the nf_tables table " SHARING_TABLE
			" (it takes NFT_MASQ and NFT_NAT)",
			sharing_filter_sync());
}

static void describe(struct call *call)
{
	for_each_fact(share, state_of_kind(FACT_SHARE))
		call_reply(call, REPLY_ROW, "sharing %s %u", share->interface,
			   outlets_network(share->interface));
}

static const struct feature_option options[] = {
	{ "share", "IFACE",
	  "forward this LAN by the default uplink; repeatable", add_option },
	{ 0 },
};

const struct feature sharing_feature = {
	.options = options,
	.handlers = { sharing_handlers },
	.start = start,
	.describe = describe,
	.repair = repair,
	.reset = sharing_filter_sync,
};
