#include "policy/refusal/nearest.h"

#include <limits.h>
#include <string.h>

#include "policy/rules/permit.h"

/* How far a miss puts a rule from a request. */
enum distance {
	DISTANCE_NO_WAIT = 1,
	DISTANCE_CALLER = 2,
	/* The name is not in @interface or @chain, or it has a caveat. */
	DISTANCE_WRONG_NAME = 4,
	DISTANCE_WRONG_VALUE = 6,
	DISTANCE_WRONG_FIELDS = 8,
	DISTANCE_OP = 1000000
};

struct trial {
	struct rule_file *files;
	const struct request *request;
	const char *op; /* if set, in place of the request's */
	unsigned int give_up; /* stop at a distance greater than this */
	unsigned int distance;
	size_t met;
	struct miss miss;
	/* If there is room, every miss goes here too. */
	struct miss *misses;
	size_t room, count;
};

bool miss_is_no_wait(const struct miss *miss)
{
	return miss->field == FIELD_WAIT && miss->value &&
	       strcmp(miss->value->text, "no") == 0;
}

static enum distance distance_of(const struct miss *miss)
{
	if (miss->field == FIELD_OP)
		return DISTANCE_OP;
	if (miss->field == FIELD_CALLER)
		return DISTANCE_CALLER;
	if (miss_is_no_wait(miss))
		return DISTANCE_NO_WAIT;
	if (!miss->condition || !miss->value)
		return DISTANCE_WRONG_FIELDS;
	if (miss->condition->set == SET_NONE && !miss->value->caveat)
		return DISTANCE_WRONG_VALUE;
	return DISTANCE_WRONG_NAME;
}

static void list_miss(struct trial *trial, struct miss miss)
{
	if (trial->count < trial->room)
		trial->misses[trial->count++] = miss;
}

static void count_miss(struct trial *trial, struct miss miss)
{
	if (trial->distance == 0 || miss.field == FIELD_OP ||
	    miss_is_no_wait(&trial->miss))
		trial->miss = miss;
	trial->distance += distance_of(&miss);
	list_miss(trial, miss);
}

static enum match match_value(const struct trial *trial,
			      struct condition *condition,
			      const struct value *value)
{
	if (value->caveat)
		return MATCH_NO;
	if (trial->op && value->field == FIELD_OP)
		return permit_text(trial->files, condition, trial->op);
	return permit_text(trial->files, condition, value->text);
}

static bool some_value_matches(struct trial *trial, struct condition *condition)
{
	const struct request *request = trial->request;
	struct miss miss = { .field = condition->field,
			     .condition = condition };

	for (size_t i = 0; i < request->count; i++) {
		enum match match;

		if (request->values[i].field != condition->field)
			continue;
		match = match_value(trial, condition, &request->values[i]);
		if (match == MATCH_YES)
			return true;
		miss.failed |= match == MATCH_FAILED;
	}
	count_miss(trial, miss);
	return false;
}

/* A condition counts once, however many of the values it finds wrong. */
static bool every_value_matches(struct trial *trial,
				struct condition *condition)
{
	const struct request *request = trial->request;
	bool holds = true;

	for (size_t i = 0; i < request->count; i++) {
		const struct value *value = &request->values[i];
		struct miss miss = { .field = condition->field,
				     .condition = condition,
				     .value = value };
		enum match match;

		if (value->field != condition->field)
			continue;
		match = match_value(trial, condition, value);
		if (match == MATCH_YES)
			continue;
		miss.failed = match == MATCH_FAILED;
		if (holds)
			count_miss(trial, miss);
		else
			list_miss(trial, miss);
		holds = false;
		if (trial->count == trial->room)
			break;
	}
	return holds;
}

static bool condition_holds(struct trial *trial, struct condition *condition)
{
	if (condition->test == TEST_SOME)
		return some_value_matches(trial, condition);
	if (trial->request->present & FIELD_BIT(condition->field))
		return every_value_matches(trial, condition);
	if (condition->test != TEST_EVERY)
		return true;
	count_miss(trial, (struct miss){ .field = condition->field,
					 .condition = condition });
	return false;
}

static void check_guarded_fields(struct trial *trial, const struct rule *rule)
{
	const struct request *request = trial->request;
	field_set unnamed = permit_unnamed_fields(rule, request);

	for (size_t i = 0; unnamed && i < request->count; i++) {
		const struct value *value = &request->values[i];

		if (unnamed & FIELD_BIT(value->field))
			count_miss(trial, (struct miss){ .field = value->field,
							 .value = value });
	}
}

static void try_rule(struct trial *trial, const struct rule *rule)
{
	trial->distance = 0;
	trial->met = 0;
	trial->miss = (struct miss){ 0 };
	check_guarded_fields(trial, rule);
	for (size_t i = 0;
	     i < rule->condition_count && trial->distance <= trial->give_up;
	     i++)
		trial->met += condition_holds(trial, &rule->conditions[i]);
}

static bool is_wrong_interface(const struct miss *miss)
{
	return miss->value && !miss->value->caveat && !miss->failed &&
	       miss->condition && miss->condition->set == SET_INTERFACE;
}

static void note_tie(struct nearest *nearest, const struct miss *miss)
{
	if (is_wrong_interface(&nearest->miss) && is_wrong_interface(miss) &&
	    miss->field != nearest->miss.field)
		nearest->other_interface = miss->value;
}

/*
 * Finds the nearest rule within `trial->give_up`. Of two that are as near, the one
 * that asks for more is the likelier.
 */
static struct nearest search(struct trial *trial)
{
	struct nearest nearest = { 0 };
	size_t most_met = 0;

	for (struct rule_file *file = trial->files; file; file = file->next) {
		for (size_t i = 0; i < file->rule_count; i++) {
			const struct rule *rule = &file->rules[i];

			if (rule->subject != trial->request->subject)
				continue;
			try_rule(trial, rule);
			if (trial->distance > trial->give_up)
				continue;
			if (nearest.rule && trial->distance == trial->give_up &&
			    trial->met <= most_met) {
				note_tie(&nearest, &trial->miss);
				continue;
			}
			nearest = (struct nearest){ rule, trial->miss, NULL };
			trial->give_up = trial->distance;
			most_met = trial->met;
		}
	}
	return nearest;
}

static struct trial trial_of(const struct verdict *verdict)
{
	return (struct trial){ .files = verdict->files,
			       .request = &verdict->request,
			       .give_up = UINT_MAX };
}

struct nearest nearest_find(const struct verdict *verdict)
{
	struct trial trial = trial_of(verdict);
	struct nearest nearest;

	if (verdict->outcome != OUTCOME_REFUSED || verdict->request.fault)
		return (struct nearest){ .rule = verdict->rule };
	nearest = search(&trial);
	/* Only a pattern that ran out of memory can have refused what fits now. */
	if (trial.give_up == 0)
		nearest.miss.failed = true;
	/* A rule for other operations has nothing to say about this one. */
	if (nearest.miss.field == FIELD_OP)
		nearest.rule = NULL;
	return nearest;
}

size_t nearest_word(const struct verdict *verdict)
{
	const struct value *value = nearest_find(verdict).miss.value;

	return value ? value->word : verdict->request.fault_word;
}

size_t nearest_list_misses(const struct verdict *verdict,
			   const struct rule *rule, struct miss *misses,
			   size_t room)
{
	struct trial trial = trial_of(verdict);

	trial.misses = misses;
	trial.room = room;
	try_rule(&trial, rule);
	return trial.count;
}

bool nearest_allows_op(const struct verdict *verdict, const char *op,
		       bool with_wait)
{
	struct trial trial = trial_of(verdict);

	trial.op = op;
	trial.give_up = with_wait ? DISTANCE_NO_WAIT : 0;
	return search(&trial).rule != NULL;
}
