/* The uplinks feature's options and life cycle, and its rows of `status`. */
#include "daemon/uplinks/uplinks.h"

#include <errno.h>
#include <string.h>

#include "base/interface_name.h"
#include "daemon/kernel/events.h"
#include "daemon/kernel/spawn.h"
#include "daemon/model/commit.h"
#include "daemon/model/followed.h"
#include "daemon/model/metered.h"
#include "daemon/model/names.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"
#include "daemon/uplinks/commands.h"
#include "daemon/uplinks/default.h"
#include "daemon/uplinks/probe.h"
#include "daemon/uplinks/review.h"

#define MAX_OPTIONS 64

static const char *interfaces[MAX_OPTIONS];
static uint32_t interface_count;

static bool add_uplink(const char *name)
{
	const char *fault =
		is_interface_name(name) ? NULL : INTERFACE_NAME_RULE;

	for (uint32_t i = 0; i < interface_count; i++)
		if (!strcmp(interfaces[i], name))
			fault = "it is given twice";
	if (interface_count == MAX_OPTIONS)
		fault = "there may be 64 at most";
	if (fault)
		log_line("--uplink %s: %s", name, fault);
	else
		interfaces[interface_count++] = name;
	return !fault;
}

static bool set_probe(const char *url)
{
	probe_option_url = url;
	if (!is_probe_url(url))
		log_line(
			"--probe %s: a URL starts with http:// or https://, and has at most 127 characters, without spaces",
			url);
	return is_probe_url(url);
}

static bool set_interval(const char *seconds)
{
	if (parse_probe_seconds(seconds, &probe_option_seconds))
		return true;
	log_line("--probe-interval %s: give 1 to %d seconds", seconds,
		 PROBE_MAX_SECONDS);
	return false;
}

static bool is_still_given(uint32_t net_id)
{
	uint32_t index = net_id - NET_ID_FIRST_PLATFORM;

	return index < interface_count &&
	       network_of_interface(interfaces[index]) == net_id;
}

/* Those of an earlier start go, if the options are now others. */
static int drop_old_uplinks(void)
{
	int error = 0;

	for (size_t i = facts_count(state_of_kind(FACT_UPLINK));
	     !error && i-- > 0;) {
		const struct fact *uplink =
			&state_of_kind(FACT_UPLINK).begin[i];

		if (!strcmp(uplink->name, BY_OPTION) &&
		    !is_still_given(uplink->net_id))
			error = network_destroy(uplink->net_id);
	}
	return error;
}

static int add_given_uplinks(void)
{
	int error = 0;

	for (uint32_t i = 0; !error && i < interface_count; i++) {
		uint32_t net_id = NET_ID_FIRST_PLATFORM + i;

		error = uplink_add(net_id, interfaces[i], net_id, BY_OPTION);
		if (state_of_interface(FACT_SHARE, interfaces[i]))
			log_line(
				"--uplink %s: it is shared, and cannot be both",
				interfaces[i]);
		else if (error == -EBUSY)
			log_line(
				"--uplink %s is to be network %u, but commands have put it into network %u; remove it from that, or use --reset",
				interfaces[i], net_id,
				network_of_interface(interfaces[i]));
		else if (error)
			log_line(
				"--uplink %s is to be network %u, but that is a VPN; destroy it, or use --reset",
				interfaces[i], net_id);
	}
	return error;
}

static bool apply_options(void)
{
	int error;

	model_begin();
	error = drop_old_uplinks();
	if (!error)
		error = add_given_uplinks();
	if (!error && !state_changes().count)
		return true;
	return log_step("set the uplinks up", model_commit(NULL, error));
}

static void link_changed(const struct link *link, enum link_event event)
{
	if (event != LINK_SETTINGS &&
	    tracked_find(network_of_interface(link->name)))
		review_soon();
}

static void address_changed(const struct address *address, bool present)
{
	const struct link *link = link_by_index(address->link_index);

	(void)present;
	if (link)
		link_changed(link, LINK_CHANGED);
}

static void facts_stored(struct changes changes)
{
	/* A network of the same id may follow before the review. */
	if (changes_have(changes, FACT_NETWORK))
		tracked_sync(probe_stop);
	review_soon();
}

static bool start(gid_t group)
{
	static struct kernel_subscriber to_kernel = {
		.link_changed = link_changed,
		.address_changed = address_changed,
		.events_lost = review_soon,
	};
	static struct fact_subscriber to_facts = { .stored = facts_stored };
	static struct observer of_routes = { .changed = review_soon };
	static struct observer of_names = { .changed = review_soon };
	static struct observer of_probes = { .changed = review_soon };

	(void)group;
	if ((probe_option_url && !spawn_check(PROBE_PROGRAM)) ||
	    !log_step("watch the uplinks", events_subscribe(&to_kernel)) ||
	    !apply_options())
		return false;
	model_subscribe(&to_facts);
	followed_observe(&of_routes);
	names_observe(&of_names);
	probe_observe(&of_probes);
	review_now();
	return true;
}

static void describe(struct call *call)
{
	char bytes[REASON_SIZE];
	struct text reason = text_in(bytes, sizeof(bytes));

	for (const struct tracked *each = tracked_first(); each;
	     each = each->next)
		call_reply(call, REPLY_ROW, "health %u %s %s %s %s %s",
			   each->net_id, tracked_name(each),
			   health_name(each->health),
			   network_is_metered(each->net_id) ? "metered"
							    : "unmetered",
			   *each->login_page ? each->login_page : "-",
			   each->reason);
	if (probe_url())
		call_reply(call, REPLY_ROW, "probing %u %s", probe_seconds(),
			   probe_url());
	default_explain(&reason);
	if (facts_count(state_of_kind(FACT_UPLINK)))
		call_reply(call, REPLY_ROW, "default-reason %s", bytes);
}

static void stop(void)
{
	for (struct tracked *each = tracked_first(); each; each = each->next)
		probe_stop(each);
}

static int reset(void)
{
	state_remove_kind(FACT_DEFAULT_IS_CHOSEN);
	return 0;
}

static const struct feature_option options[] = {
	{ "uplink", "IFACE", "a way to the internet; repeatable, best first",
	  add_uplink },
	{ "probe", "URL", "an uplink is valid if this answers 204 by it",
	  set_probe },
	{ "probe-interval", "SECONDS", "between probes (default: 30)",
	  set_interval },
	{ 0 },
};

const struct feature uplinks_feature = {
	.options = options,
	.handlers = { uplink_handlers },
	.start = start,
	.describe = describe,
	.stop = stop,
	.reset = reset,
};
