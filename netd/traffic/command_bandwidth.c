#include <inttypes.h>
#include <string.h>

#include "base/interface_name.h"
#include "base/number.h"
#include "netd/kernel/links.h"
#include "netd/traffic/commands.h"
#include "netd/traffic/interfaces.h"

static void finish(struct call *call, int error)
{
	if (error)
		call_finish(call, "Bandwidth command", error);
	else
		call_reply(call, REPLY_OK, "Bandwidth command succeeded");
}

static bool check_name(struct call *call)
{
	return is_interface_name(call->words[2]) ||
	       reject_word(call, call->words[2], "an interface's name");
}

static void remove_quota(struct call *call, struct maps *maps)
{
	if (check_name(call))
		finish(call, quota_remove(maps, call->words[2]));
}

static void set_quota(struct call *call, struct maps *maps)
{
	const char *word = call->words[3];
	uint64_t bytes;

	/* Android's other way to remove one. */
	if (!strcmp(word, "-1"))
		remove_quota(call, maps);
	else if (!number_parse(word, strlen(word), 10, INT64_MAX, &bytes) ||
		 !bytes)
		reject_word(call, word, "a number of bytes from 1 to 2^63-1");
	else if (check_name(call))
		finish(call, quota_set(maps, call->words[2], (int64_t)bytes));
}

static void get_quota(struct call *call, struct maps *maps)
{
	int64_t left;

	if (!check_name(call))
		return;

	int error = quota_get(maps, call->words[2], &left);

	if (error)
		finish(call, error);
	else
		call_reply(call, REPLY_QUOTA, "%" PRId64, left);
}

const struct verb bandwidth_verbs[] = {
	{ "setiquota", "INTERFACE BYTES", 2, 2, set_quota },
	{ "getiquota", "INTERFACE", 1, 1, get_quota },
	{ "removeiquota", "INTERFACE", 1, 1, remove_quota },
	{ "siq", "INTERFACE BYTES", 2, 2, set_quota },
	{ "giq", "INTERFACE", 1, 1, get_quota },
	{ "riq", "INTERFACE", 1, 1, remove_quota },
	{ 0 },
};
