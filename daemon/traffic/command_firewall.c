/* `firewall ...` */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "daemon/server/log.h"
#include "daemon/traffic/traffic.h"

enum {
	MAX_LIST = APP_PLACES / 2
};

static const char *const chain_names[CHAIN_COUNT] = {
	[CHAIN_DOZABLE] = "dozable",
	[CHAIN_POWERSAVE] = "powersave",
	[CHAIN_STANDBY] = "standby",
	[CHAIN_DATASAVER] = "datasaver",
};

static void finish(struct call *call, int error)
{
	if (error)
		call_finish(call, "Firewall command", error);
	else
		call_reply(call, REPLY_OK, "Firewall command succeeded");
}

/* It is in force, and the store tries again, so a slow or full disk is no failure. */
static void on_saver_kept(struct save_request *request, int error)
{
	struct saving *saving = (struct saving *)request;

	(void)error;
	finish(&saving->later.call, 0);
	free(saving);
}

static void finish_change(struct daemon *daemon, struct call *call,
			  enum chain chain, int error)
{
	if (!error && chain == CHAIN_DATASAVER)
		save_and_reply(daemon, call,
			       (struct save_request){ .is_for_saver = true,
						      .done = on_saver_kept });
	else
		finish(call, error);
}

static bool read_chain(struct call *call, enum chain *chain)
{
	for (*chain = 0; *chain < CHAIN_COUNT; (*chain)++)
		if (!strcmp(call->words[2], chain_names[*chain]))
			return true;
	reject_word(call, call->words[2],
		    "a chain: dozable, powersave, standby or datasaver");
	return false;
}

/* From the fourth word up to `end`. Replies, if it returns false. */
static bool read_uids(struct call *call, size_t end, struct array *uids)
{
	for (size_t i = 3; i < end; i++) {
		uint64_t first, last;

		if (!number_parse_range(call->words[i], 10, UINT32_MAX - 1,
					&first, &last))
			return reject_word(call, call->words[i],
					   "a uid or a range of uids");
		if (last - first >= MAX_LIST - uids->count) {
			call_reply(call, REPLY_PARAMETER,
				   "Too many uids: a command takes %d",
				   MAX_LIST);
			return false;
		}
		for (uint32_t uid = (uint32_t)first; uid <= last; uid++)
			array_add(uids, &uid);
	}
	if (uids->failed)
		finish(call, -ENOMEM);
	return !uids->failed;
}

static void warn_of_exempt_uid(struct daemon *daemon, enum chain chain,
			       const struct array *uids)
{
	uint32_t first_app_uid = daemon->model.host.maps->shared->first_app_uid;
	const uint32_t *named = uids->items;

	for (size_t i = 0; i < uids->count; i++) {
		if (named[i] >= first_app_uid)
			continue;
		log_limited(
			"the %s rule for uid %u has no effect: the firewall never blocks a uid below --first-app-uid, which is %u",
			chain_names[chain], named[i], first_app_uid);
		return;
	}
}

static void change_list(struct daemon *daemon, struct call *call,
			enum chain chain, enum list_change change, size_t end)
{
	struct array uids = ARRAY_OF(uint32_t);

	if (read_uids(call, end, &uids)) {
		warn_of_exempt_uid(daemon, chain, &uids);
		finish_change(daemon, call, chain,
			      chain_change(daemon->model.host.maps, chain,
					   change, uids.items, uids.count));
	}
	array_free(&uids);
}

static void set_uid_rule(struct daemon *daemon, struct call *call)
{
	const char *rule = call->words[call->count - 1];
	bool allow = !strcmp(rule, "allow");
	enum chain chain;

	if (!read_chain(call, &chain))
		return;
	if (!allow && strcmp(rule, "deny") != 0) {
		reject_word(call, rule, "a rule: allow or deny");
		return;
	}
	change_list(daemon, call, chain,
		    allow == chain_is_allow_list(chain) ? LIST_ADD
							: LIST_REMOVE,
		    call->count - 1);
}

static void replace_uids(struct daemon *daemon, struct call *call)
{
	enum chain chain;

	if (read_chain(call, &chain))
		change_list(daemon, call, chain, LIST_REPLACE, call->count);
}

static void switch_chain(struct daemon *daemon, struct call *call)
{
	enum chain chain;

	if (!read_chain(call, &chain))
		return;
	if (chain == CHAIN_DATASAVER)
		interfaces_note_costs(&daemon->model);
	chain_enable(daemon->model.host.maps, chain,
		     !strcmp(call->words[1], "enable_chain"));
	finish_change(daemon, call, chain, 0);
}

static void show_chain(struct daemon *daemon, struct call *call)
{
	enum chain chain;

	if (!read_chain(call, &chain))
		return;

	struct array uids = chain_list(daemon->model.host.maps, chain);
	const uint32_t *listed = uids.items;

	for (size_t i = 0; i < uids.count; i++)
		call_reply(call, REPLY_ROW, "%u %s", listed[i],
			   chain_is_allow_list(chain) ? "allow" : "deny");
	if (uids.failed)
		finish(call, -ENOMEM);
	else
		call_reply(call, REPLY_OK, "%s %s", chain_names[chain],
			   chain_is_enabled(daemon->model.host.maps, chain)
				   ? "enabled"
				   : "disabled");
	array_free(&uids);
}

const struct handler firewall_handlers[] = {
	{ "firewall enable_chain", .run = switch_chain },
	{ "firewall disable_chain", .run = switch_chain },
	{ "firewall set_uid_rule", .run = set_uid_rule },
	{ "firewall replace_uids", .run = replace_uids },
	{ "firewall show_chain", .run = show_chain },
	{ 0 },
};
