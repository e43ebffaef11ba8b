/* `bandwidth ...` */
#include <inttypes.h>
#include <string.h>

#include "base/interface_name.h"
#include "base/number.h"
#include "daemon/traffic/traffic.h"

static void finish(struct call *call, int error)
{
	if (error)
		call_finish(call, "Bandwidth command", error);
	else
		call_reply(call, REPLY_OK, "Bandwidth command succeeded");
}

static void finish_change(struct daemon *daemon, struct call *call, int error)
{
	/* The table of refusals follows before the reply. */
	daemon_turn(daemon);
	finish(call, error);
}

static bool check_name(struct call *call)
{
	return is_interface_name(call->words[2]) ||
	       reject_word(call, call->words[2], "an interface's name");
}

static void remove_quota(struct daemon *daemon, struct call *call)
{
	if (check_name(call))
		finish_change(
			daemon, call,
			quota_remove(daemon->model.host.maps, call->words[2]));
}

static void set_quota(struct daemon *daemon, struct call *call)
{
	const char *word = call->words[3];
	uint64_t bytes;

	/* Android's other way to remove one. */
	if (!strcmp(word, "-1"))
		remove_quota(daemon, call);
	else if (!number_parse(word, strlen(word), 10, INT64_MAX, &bytes) ||
		 !bytes)
		reject_word(call, word, "a number of bytes from 1 to 2^63-1");
	else if (check_name(call))
		finish_change(daemon, call,
			      quota_set(&daemon->model, call->words[2],
					(int64_t)bytes));
}

static void get_quota(struct daemon *daemon, struct call *call)
{
	int64_t left;

	if (!check_name(call))
		return;

	int error = quota_get(daemon->model.host.maps, call->words[2], &left);

	if (error)
		finish(call, error);
	else
		call_reply(call, REPLY_QUOTA, "%" PRId64, left);
}

const struct handler bandwidth_handlers[] = {
	{ "bandwidth setiquota", .run = set_quota },
	{ "bandwidth getiquota", .run = get_quota },
	{ "bandwidth removeiquota", .run = remove_quota },
	{ "bandwidth siq", .run = set_quota },
	{ "bandwidth giq", .run = get_quota },
	{ "bandwidth riq", .run = remove_quota },
	{ 0 },
};
