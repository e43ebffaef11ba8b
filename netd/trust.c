#include "netd/trust.h"

#include <stdlib.h>
#include <string.h>

#include "load/config.h"
#include "load/drop_ins.h"
#include "load/read.h"
#include "netd/log.h"
#include "policy/refusal.h"

static uid_t platform_uids[TRUST_MAX_PLATFORM_UIDS];
static size_t platform_count;

bool trust_add_platform_uid(uid_t uid)
{
	if (platform_count == TRUST_MAX_PLATFORM_UIDS)
		return false;
	platform_uids[platform_count++] = uid;
	return true;
}

bool trust_is_platform(uid_t uid)
{
	for (size_t i = 0; i < platform_count; i++)
		if (platform_uids[i] == uid)
			return true;
	return uid == 0;
}

static bool is_wrapper_domain(const char *type)
{
	const char *domain = config_domains;

	while (*(domain += strspn(domain, " "))) {
		size_t length = strcspn(domain, " ");

		if (length == strlen(type) && !memcmp(domain, type, length))
			return true;
		domain += length;
	}
	return false;
}

void trust_identify(struct peer *peer, uid_t uid, const char *context)
{
	/* USER:ROLE:TYPE[:LEVEL]. Other security modules have other forms. */
	const char *role = strchr(context, ':');
	const char *type = role ? strchr(role + 1, ':') : NULL;
	size_t length = type ? strcspn(++type, ":") : 0;

	memset(peer->type, 0, sizeof(peer->type));
	if (type && length < sizeof(peer->type))
		memcpy(peer->type, type, length);
	peer->uid = uid;
	peer->wrapped = is_wrapper_domain(peer->type);
	/* The wrapper keeps its caller's uid, and vendor code is often root. */
	peer->privileged = trust_is_platform(uid) && !peer->wrapped;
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

/* Moves the rule's caller= conditions past its count, where none looks. */
static void hide_caller(struct rule *rule)
{
	for (size_t i = rule->condition_count; i-- > 0;) {
		struct condition condition = rule->conditions[i];

		if (condition.field != FIELD_CALLER)
			continue;
		rule->conditions[i] = rule->conditions[--rule->condition_count];
		rule->conditions[rule->condition_count] = condition;
	}
}

/*
 * A peer that came through the wrapper has the wrapper's type, not that of its
 * caller. Only the wrapper could check caller=, so all else is checked again.
 */
static bool decide_for_any_caller(struct verdict *verdict,
				  struct rule_file *files,
				  const struct command *command)
{
	size_t total = 1, next = 0, *counts;
	struct rule_file *file;
	enum outcome outcome;

	for (file = files; file; file = file->next)
		total += file->rule_count;
	counts = calloc(total, sizeof(*counts));
	for (file = files; counts && file; file = file->next) {
		for (size_t i = 0; i < file->rule_count; i++) {
			counts[next++] = file->rules[i].condition_count;
			hide_caller(&file->rules[i]);
		}
	}
	outcome = verdict_decide(verdict, files, command, NULL);
	next = 0;
	for (file = files; counts && file; file = file->next)
		for (size_t i = 0; i < file->rule_count; i++)
			file->rules[i].condition_count = counts[next++];
	free(counts);
	return outcome == OUTCOME_ALLOWED;
}

static bool decide(struct verdict *verdict, struct rule_file *files,
		   const struct command *command, const struct peer *peer)
{
	if (peer->wrapped)
		return decide_for_any_caller(verdict, files, command);
	return verdict_decide(verdict, files, command,
			      *peer->type ? peer->type : NULL) ==
	       OUTCOME_ALLOWED;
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
	allowed = decide(&verdict, files, &command, call->peer);
	if (!allowed)
		refusal_add_reason(reason, &command, &verdict);
	while (*drop_ins) {
		struct rule_file *file = *drop_ins;

		*drop_ins = file->next;
		rule_file_free(file);
	}
	return allowed;
}
