#include "policy/verdict.h"

#include "policy/grammar.h"
#include "policy/names.h"

#include <limits.h>
#include <string.h>

/* How far a miss puts a rule from a request. Only refusals' words hang on it. */
enum distance {
	DISTANCE_CALLER = 1,
	DISTANCE_WRONG_NAME = 2, /* not in @interface or @chain */
	DISTANCE_WRONG_VALUE = 3,
	DISTANCE_WRONG_FIELDS = 4,
	DISTANCE_OP = 1000
};

/* Known by its address, so no type can pass for it. */
const char verdict_any_caller[] = "any";

struct trial {
	struct rule_file *files;
	const struct request *request;
	unsigned int give_up; /* stop at a distance greater than this */
	unsigned int distance; /* 0: the rule allows the request */
	size_t met;
	struct miss miss;
};

static bool within_limits(const struct command *command,
			  struct request *request)
{
	size_t bytes = 0;

	_Static_assert(COMMAND_MAX_WORDS == 512 && COMMAND_MAX_BYTES == 32768,
		       "the messages name the limits");
	if (command->count > COMMAND_MAX_WORDS)
		return request_fail(
			request, NO_WORD,
			"the command has more than 512 words, which is the limit");
	for (size_t i = 0; i < command->count && bytes <= COMMAND_MAX_BYTES;
	     i++)
		bytes += strnlen(command->words[i], COMMAND_MAX_BYTES) + 1;
	return bytes <= COMMAND_MAX_BYTES ||
	       request_fail(
		       request, NO_WORD,
		       "the command has more than 32768 bytes, which is the limit");
}

static bool read_command(const struct command *command, struct request *request,
			 const struct rule_file *files)
{
	switch (command->tool) {
	case TOOL_IP:
		return ip_read(command, request);
	case TOOL_IPTABLES:
	case TOOL_IP6TABLES:
		return iptables_read(command, request, files);
	case TOOL_TC:
		return tc_read(command, request);
	case TOOL_NDC:
		return ndc_read(command, request);
	default:
		return restore_read(command, request);
	}
}

static enum match match_value(struct rule_file *files,
			      struct condition *condition,
			      const struct value *value)
{
	if (value->caveat || condition->test == TEST_ABSENT)
		return MATCH_NO;
	if (value->text == verdict_any_caller)
		return MATCH_YES;
	if (condition->set != SET_NONE)
		return names_match(files, condition->set, value->text);
	return pattern_match(&condition->pattern, value->text);
}

static bool condition_holds(const struct trial *trial,
			    struct condition *condition, struct miss *miss)
{
	const struct request *request = trial->request;
	bool some = condition->test == TEST_SOME;

	*miss = (struct miss){ condition->field, condition, NULL, false };
	if (!(request->present & FIELD_BIT(condition->field)))
		return condition->test == TEST_OPTIONAL ||
		       condition->test == TEST_ABSENT;
	for (size_t i = 0; i < request->count; i++) {
		const struct value *value = &request->values[i];
		enum match match;

		if (value->field != condition->field)
			continue;
		match = match_value(trial->files, condition, value);
		miss->failed |= match == MATCH_FAILED;
		if (some && match == MATCH_YES)
			return true;
		if (!some && match != MATCH_YES) {
			miss->value = value;
			return false;
		}
	}
	return !some;
}

static enum distance distance_of(const struct miss *miss)
{
	if (miss->field == FIELD_OP)
		return DISTANCE_OP;
	if (miss->field == FIELD_CALLER)
		return DISTANCE_CALLER;
	if (!miss->condition || !miss->value)
		return DISTANCE_WRONG_FIELDS;
	return miss->condition->set == SET_NONE ? DISTANCE_WRONG_VALUE
						: DISTANCE_WRONG_NAME;
}

static void count_miss(struct trial *trial, const struct miss *miss)
{
	if (trial->distance == 0 || miss->field == FIELD_OP)
		trial->miss = *miss;
	trial->distance += distance_of(miss);
}

static void try_rule(struct trial *trial, const struct rule *rule)
{
	const struct request *request = trial->request;
	field_set unnamed = request->present & ~rule->bounded &
			    subject_info(rule->subject)->guarded;
	struct miss miss;

	trial->distance = 0;
	trial->met = 0;
	for (size_t i = 0; unnamed && i < request->count; i++) {
		const struct value *value = &request->values[i];

		if (unnamed & FIELD_BIT(value->field)) {
			miss = (struct miss){ value->field, NULL, value,
					      false };
			count_miss(trial, &miss);
			unnamed &= ~FIELD_BIT(value->field);
		}
	}
	for (size_t i = 0;
	     i < rule->condition_count && trial->distance <= trial->give_up;
	     i++) {
		if (condition_holds(trial, &rule->conditions[i], &miss))
			trial->met++;
		else
			count_miss(trial, &miss);
	}
}

/*
 * Finds the nearest rule within `reach`, and returns whether it allows the
 * request. Of two that are as near, the one that asks for more is the likelier.
 */
static bool search(struct verdict *verdict, struct rule_file *files,
		   unsigned int reach)
{
	struct trial trial = { files, &verdict->request, .give_up = reach };
	size_t most_met = 0;

	for (struct rule_file *file = files; file; file = file->next) {
		for (size_t i = 0; i < file->rule_count; i++) {
			if (file->rules[i].subject != verdict->request.subject)
				continue;
			try_rule(&trial, &file->rules[i]);
			if (trial.distance > trial.give_up ||
			    (verdict->rule && trial.distance == trial.give_up &&
			     trial.met <= most_met))
				continue;
			verdict->file = file;
			verdict->rule = &file->rules[i];
			if (trial.distance == 0)
				return true;
			verdict->miss = trial.miss;
			trial.give_up = trial.distance;
			most_met = trial.met;
		}
	}
	return false;
}

void verdict_init(struct verdict *verdict)
{
	verdict->outcome = OUTCOME_REFUSED;
	verdict->file = NULL;
	verdict->rule = NULL;
	verdict->miss = (struct miss){ 0 };
	request_init(&verdict->request);
}

enum outcome verdict_decide(struct verdict *verdict, struct rule_file *files,
			    const struct command *command, const char *caller)
{
	struct request *request = &verdict->request;

	verdict_init(verdict);
	if (!within_limits(command, request) ||
	    !read_command(command, request, files))
		return OUTCOME_REFUSED;
	if (caller)
		request_add(request, FIELD_CALLER, caller, NO_WORD);
	if (request->fault)
		return OUTCOME_REFUSED;
	/* The first search drops each rule at its first miss, which is fast. */
	if (request->batch)
		verdict->outcome = OUTCOME_BATCH;
	else if (search(verdict, files, 0) || search(verdict, files, UINT_MAX))
		verdict->outcome = OUTCOME_ALLOWED;
	return verdict->outcome;
}

size_t verdict_word(const struct verdict *verdict)
{
	if (verdict->request.fault)
		return verdict->request.fault_word;
	return verdict->miss.value ? verdict->miss.value->word : NO_WORD;
}
