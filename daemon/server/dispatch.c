#include "daemon/server/dispatch.h"

#include <string.h>

#include "daemon/client/protocol/usage.h"
#include "daemon/server/log.h"
#include "daemon/server/trust.h"
#include "policy/refusal/refusal.h"

#define REASON_BYTES 1000

/* Who serves each row of the table. A group's row needs only a feature. */
static struct binding {
	const struct feature *feature;
	const struct handler *handler;
} bindings[DAEMON_MAX_COMMANDS];

static const struct feature *const *features;

static void send_detail(struct call *call)
{
	call_reply(call, REPLY_OK, "%s",
		   call->last_detail ? call->last_detail : "");
}

const struct handler protocol_handlers[] = {
	{ "detail", send_detail },
	{ 0 },
};

static struct binding *binding_of(const struct daemon_command *row)
{
	return &bindings[row - daemon_commands];
}

/* A handler that names a group stands for all of its rows. */
static bool bind_handler(const struct feature *feature,
			 const struct handler *handler)
{
	bool found = false;

	for (const struct daemon_command *row = daemon_commands; row->words;
	     row++) {
		const struct daemon_command *group = daemon_command_group(row);

		if (strcmp(handler->words, row->words) != 0 &&
		    strcmp(handler->words, group->words) != 0)
			continue;
		*binding_of(row) = (struct binding){ feature, handler };
		binding_of(group)->feature = feature;
		found = true;
	}
	if (!found)
		log_line("the table of commands lacks `%s`", handler->words);
	return found;
}

static bool bind_feature(const struct feature *feature)
{
	bool fine = true;

	for (size_t i = 0; i < FEATURE_MAX_HANDLER_LISTS; i++)
		for (const struct handler *handler = feature->handlers[i];
		     handler && handler->words; handler++)
			fine &= bind_handler(feature, handler);
	return fine;
}

bool dispatch_open(const struct feature *const *all)
{
	bool fine = true;

	features = all;
	for (; *all; all++)
		fine &= bind_feature(*all);
	for (const struct daemon_command *row = daemon_commands; row->words;
	     row++) {
		if (daemon_command_is_group(row) || binding_of(row)->handler)
			continue;
		log_line("no feature serves `%s`", row->words);
		fine = false;
	}
	return fine;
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

static void refuse(struct call *call, const char *reason)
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

static void serve(struct call *call, const struct daemon_command *row)
{
	const struct binding *binding = binding_of(row);
	const char *why_off = NULL;

	if (binding->feature->why_off)
		why_off = binding->feature->why_off();
	if (why_off)
		call_reply(call, REPLY_FAILED, "%s (Operation not supported)",
			   why_off);
	else if (daemon_command_is_group(row))
		reject_verb(call, row);
	else if (check_count(call, row))
		binding->handler->run(call);
}

void dispatch_describe(struct call *call)
{
	for (size_t i = 0; features[i]; i++)
		if (features[i]->describe)
			features[i]->describe(call);
}

void dispatch(struct call *call)
{
	const struct daemon_command *row =
		daemon_command_find(call->words, call->count);
	char bytes[REASON_BYTES];
	struct text reason = text_in(bytes, sizeof(bytes));

	if (!row)
		call_reply(call, REPLY_SYNTAX, "Command not recognized");
	else if (permits(row->access, call, &reason))
		serve(call, row);
	else
		refuse(call, bytes);
}
