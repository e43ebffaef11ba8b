/* Serves a request by its row in the table of commands: who may send it, and which handler runs. */
#include <string.h>

#include "daemon/client/protocol/usage.h"
#include "daemon/core/daemon.h"
#include "daemon/server/log.h"
#include "daemon/server/trust.h"
#include "policy/refusal/refusal.h"

#define REASON_BYTES 1000

/* Whether `words` are those of the group, or of one of its rows. */
static bool is_within(const char *words, const char *group)
{
	size_t length = strlen(group);

	return !strncmp(words, group, length) &&
	       (!words[length] || words[length] == ' ');
}

const struct feature *dispatch_find(const struct daemon_command *row,
				    const struct handler **handler)
{
	for (const struct feature *const *each = features; *each; each++)
		for (size_t i = 0; i < FEATURE_MAX_HANDLER_LISTS; i++)
			for (*handler = (*each)->handlers[i];
			     *handler && (*handler)->words; ++*handler)
				if (is_within(row->words, (*handler)->words) ||
				    is_within((*handler)->words, row->words))
					return *each;
	return NULL;
}

static bool permits(enum access access, const struct call *call,
		    struct text *reason)
{
	if (access == ACCESS_ANYONE)
		return true;
	if (!call->peer->control) {
		text_add(reason, "send it to the control socket");
		return false;
	}
	if (call->peer->privileged)
		return true;
	if (access == ACCESS_RULES)
		return trust_rules_allow(call, reason);
	text_add(reason, "it is for root and the platform's uids");
	return false;
}

static void deny(struct call *call, const char *reason)
{
	struct command command = { TOOL_NDC, call->count, call->words };
	char bytes[REFUSAL_MAX_BYTES];
	struct text words = text_in(bytes, sizeof(bytes));

	refusal_add_command(&words, &command);
	log_limited("refused uid %u: %s # %s", call->peer->uid, bytes, reason);
	call_reply(call, REPLY_NO_PERMISSION, "Permission denied: %s", reason);
}

bool dispatch_check_rules(struct call *call, const char *what_it_does)
{
	char bytes[REASON_BYTES];
	struct text reason = text_in(bytes, sizeof(bytes));

	if (call->peer->privileged || permits(ACCESS_RULES, call, &reason))
		return true;
	call_reply(
		call, REPLY_NO_PERMISSION,
		"Permission denied: only root and the platform's uids may %s",
		what_it_does);
	return false;
}

static void reply_with_verbs(struct call *call,
			     const struct daemon_command *group)
{
	char bytes[REASON_BYTES];
	struct text verbs = text_in(bytes, sizeof(bytes));

	for (const struct daemon_command *row = group + 1;
	     row->words && daemon_command_group(row) == group; row++) {
		if (verbs.length)
			text_add(&verbs, "|");
		text_add(&verbs, row->words + strlen(group->words) + 1);
	}
	call_reply(call, REPLY_SYNTAX, "Unknown command; usage: %s %s ...",
		   group->words, bytes);
}

static void reject_verb(struct call *call, const struct daemon_command *group)
{
	const char *text = call->count > 1 ? group->bad_verb : group->too_few;

	if (text)
		call_reply(call, REPLY_SYNTAX, "%s", text);
	else
		reply_with_verbs(call, group);
}

/* Replies, if it returns false. */
static bool check_count(struct call *call, const struct daemon_command *row)
{
	const struct daemon_command *group = daemon_command_group(row);
	struct usage_bounds bounds = usage_bounds(row);
	const char *text;

	if (call->count < bounds.least)
		text = row->too_few ? row->too_few : group->too_few;
	else if (call->count > bounds.most && !row->ignores_extra_words)
		text = row->too_many ? row->too_many : group->too_many;
	else
		return true;
	if (text)
		call_reply(call, REPLY_SYNTAX, "%s", text);
	else
		call_reply(call, REPLY_SYNTAX, "Usage: %s%s%s", row->words,
			   *row->forms[0] ? " " : "", row->forms[0]);
	return false;
}

static void serve(struct daemon *daemon, struct call *call,
		  const struct daemon_command *row)
{
	const struct handler *handler = NULL;
	const struct feature *feature = dispatch_find(row, &handler);
	const char *why_off = feature ? NULL : "No feature serves this";

	if (feature && feature->why_off)
		why_off = feature->why_off(daemon);
	if (why_off)
		call_reply(call, REPLY_FAILED, "%s (Operation not supported)",
			   why_off);
	else if (daemon_command_is_group(row))
		reject_verb(call, row);
	else if (!check_count(call, row))
		return;
	else if (handler->change)
		daemon_change(daemon, call, handler);
	else
		handler->run(daemon, call);
}

void dispatch(struct daemon *daemon, struct call *call)
{
	const struct daemon_command *row =
		daemon_command_find(call->words, call->count);
	char bytes[REASON_BYTES];
	struct text reason = text_in(bytes, sizeof(bytes));

	if (!row)
		call_reply(call, REPLY_SYNTAX, "Command not recognized");
	else if (permits(row->access, call, &reason))
		serve(daemon, call, row);
	else
		deny(call, bytes);
}
