#include "policy/verdict.h"

#include "policy/grammar.h"
#include "policy/rules/permit.h"

void verdict_init(struct verdict *verdict)
{
	verdict->outcome = OUTCOME_REFUSED;
	verdict->rule = NULL;
	verdict->judged = false;
	verdict->files = NULL;
	request_init(&verdict->request);
}

enum outcome verdict_decide(struct verdict *verdict, struct rule_file *files,
			    const struct command *command, const char *caller)
{
	struct request *request = &verdict->request;

	verdict_init(verdict);
	verdict->judged = true;
	verdict->command = *command;
	verdict->files = files;
	verdict->caller = caller;
	if (!grammar_read(command, request, files))
		return OUTCOME_REFUSED;
	if (caller)
		request_add(request, FIELD_CALLER, caller, NO_WORD);
	if (request->fault)
		return OUTCOME_REFUSED;
	if (request->batch)
		verdict->outcome = OUTCOME_BATCH;
	else if ((verdict->rule = permit(files, request)))
		verdict->outcome = OUTCOME_ALLOWED;
	return verdict->outcome;
}

bool verdict_is_allowable(const struct verdict *verdict)
{
	const struct request *request = &verdict->request;
	const struct subject_info *info;

	if (!verdict->judged || request->fault || request->batch)
		return false;
	/* A rule has to name these fields, and no pattern matches a caveat. */
	info = subject_info(request->subject);
	for (size_t i = 0; i < request->count; i++)
		if (request->values[i].caveat &&
		    (info->key | info->guarded) &
			    FIELD_BIT(request->values[i].field))
			return false;
	return true;
}
