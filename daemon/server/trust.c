#include "daemon/server/trust.h"

#include <string.h>

#include "base/context.h"
#include "daemon/server/log.h"
#include "load/config.h"
#include "load/drop_ins.h"
#include "load/modes.h"
#include "load/read.h"
#include "policy/refusal/refusal.h"
#include "policy/rules/permit.h"

void trust_identify(struct peer *peer, uid_t uid, const char *context)
{
	size_t length;
	const char *type = context_type(context, &length);

	memset(peer->type, 0, sizeof(peer->type));
	if (type && length < sizeof(peer->type))
		memcpy(peer->type, type, length);
	peer->uid = uid;
	peer->wrapped = context_type_listed(peer->type, config_domains);
}

static void report(void *context, const char *path,
		   const struct rule_error *error)
{
	char bytes[1024];
	struct text text = text_in(bytes, sizeof(bytes));

	(void)context;
	rule_error_describe(&text, path, error);
	log_limited("drop-in left out: %s", bytes);
}

/*
 * A peer that came through the wrapper has the wrapper's type, not that of its
 * caller. Only the wrapper could check caller=, so all else is checked again.
 */
static const char *caller_of(const struct peer *peer)
{
	if (peer->wrapped)
		return permit_any_caller;
	return *peer->type ? peer->type : NULL;
}

/* Drop-ins are read for each call, as the wrapper does, so the two agree. */
bool trust_rules_allow(const struct call *call, struct text *reason)
{
	static struct verdict verdict;
	struct command command = { TOOL_NDC, call->count, call->words };
	struct rule_file *files = builtin_rules, **drop_ins = &files;
	bool allowed;

	while (*drop_ins)
		drop_ins = &(*drop_ins)->next;
	drop_ins_load(&files, config_dropindir, report, NULL);
	allowed = verdict_decide(&verdict, files, &command,
				 caller_of(call->peer)) == OUTCOME_ALLOWED;
	if (!allowed)
		refusal_add_reason(reason, &command, &verdict);
	/* A permissive wrapper has passed such a command on, and the two must agree. */
	if (CONFIG_PERMISSIVE && !allowed && verdict_is_allowable(&verdict)) {
		log_limited("uid %u: " REFUSAL_PERMISSIVE "%s", call->peer->uid,
			    reason->bytes);
		allowed = true;
	}
	while (*drop_ins) {
		struct rule_file *file = *drop_ins;

		*drop_ins = file->next;
		rule_file_free(file);
	}
	return allowed;
}
