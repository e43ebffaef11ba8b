/* `bandwidth ...` */
#include <inttypes.h>
#include <string.h>

#include "base/interface_name.h"
#include "base/number.h"
#include "daemon/kernel/links.h"
#include "daemon/traffic/commands.h"
#include "daemon/traffic/interfaces.h"
#include "daemon/traffic/refusals.h"

static void finish(struct call *call, int error)
{
	if (error)
		call_finish(call, "Bandwidth command", error);
	else
		call_reply(call, REPLY_OK, "Bandwidth command succeeded");
}

static void finish_change(struct call *call, int error)
{
	if (!error)
		refusals_change();
	finish(call, error);
}

static bool check_name(struct call *call)
{
	return is_interface_name(call->words[2]) ||
	       reject_word(call, call->words[2], "an interface's name");
}

static void remove_quota(struct call *call)
{
	if (check_name(call))
		finish_change(call,
			      quota_remove(traffic_maps(), call->words[2]));
}

static void set_quota(struct call *call)
{
	const char *word = call->words[3];
	uint64_t bytes;

	/* Android's other way to remove one. */
	if (!strcmp(word, "-1"))
		remove_quota(call);
	else if (!number_parse(word, strlen(word), 10, INT64_MAX, &bytes) ||
		 !bytes)
		reject_word(call, word, "a number of bytes from 1 to 2^63-1");
	else if (check_name(call))
		finish_change(call, quota_set(traffic_maps(), call->words[2],
					      (int64_t)bytes));
}

static void get_quota(struct call *call)
{
	int64_t left;

	if (!check_name(call))
		return;

	int error = quota_get(traffic_maps(), call->words[2], &left);

	if (error)
		finish(call, error);
	else
		call_reply(call, REPLY_QUOTA, "%" PRId64, left);
}

const struct handler bandwidth_handlers[] = {
	{ "bandwidth setiquota", set_quota },
	{ "bandwidth getiquota", get_quota },
	{ "bandwidth removeiquota", remove_quota },
	{ "bandwidth siq", set_quota },
	{ "bandwidth giq", get_quota },
	{ "bandwidth riq", remove_quota },
	{ 0 },
};
