#include "netd/server/dispatch.h"

#include <string.h>

#include "netd/server/feature.h"
#include "netd/server/log.h"
#include "netd/server/trust.h"
#include "policy/refusal.h"

static bool fits(const struct handler *handler, const struct call *call)
{
	if (strcmp(handler->command, call->words[0]) != 0)
		return false;
	return !handler->verb ||
	       (call->count > 1 && !strcmp(handler->verb, call->words[1]));
}

static const struct handler *find_handler(const struct call *call)
{
	for (size_t i = 0; modules[i]; i++)
		for (const struct handler *handler = modules[i]->handlers;
		     handler && handler->command; handler++)
			if (fits(handler, call))
				return handler;
	return NULL;
}

static bool permits(const struct handler *handler, const struct call *call,
		    struct text *reason)
{
	if (handler->access == ACCESS_ANYONE)
		return true;
	if (!call->peer->control) {
		text_add(reason, "send it to the control socket");
		return false;
	}
	if (call->peer->privileged)
		return true;
	if (handler->access == ACCESS_RULES)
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

void dispatch(struct call *call)
{
	const struct handler *handler = find_handler(call);
	char bytes[1000];
	struct text reason = text_in(bytes, sizeof(bytes));

	if (!handler)
		call_reply(call, REPLY_SYNTAX, "Command not recognized");
	else if (permits(handler, call, &reason))
		handler->run(call);
	else
		refuse(call, bytes);
}
