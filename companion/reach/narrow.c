#include "companion/reach/narrow.h"

#define MAX_SAMPLES 3

/*
 * A pattern is wide if it matches all the samples of one row. They are values
 * that no one would list together. A field without a row takes FIELD_NONE's.
 */
static const struct samples {
	enum field field;
	const char *values[MAX_SAMPLES + 1];
} all_samples[] = {
	{ FIELD_NONE, { "7", "4711", "31999" } },
	{ FIELD_NONE, { "zq0", "qz1" } },
	{ FIELD_OPTION, { "zq=1" } },
	{ FIELD_OPTION, { "zq" } },
	{ FIELD_ARGUMENTS, { "zq" } },
	{ FIELD_ARGUMENTS, { "zq qz1" } },
	{ FIELD_ARGUMENTS, { "zq qz1 7" } },
	{ FIELD_ADDRESS, { "128.0.0.0/1", "64.0.0.0/2" } },
	{ FIELD_ADDRESS, { "8000::/1", "2000::/3" } },
	{ FIELD_TABLE, { "main", "97", "1003" } },
	{ FIELD_TABLE, { "97", "1003", "31999" } },
};

#define SAMPLE_ROWS (sizeof(all_samples) / sizeof(*all_samples))

bool condition_needs_value(const struct condition *condition)
{
	return condition->test == TEST_EVERY || condition->test == TEST_SOME;
}

static enum field samples_for(enum field field)
{
	if (field == FIELD_FROM || field == FIELD_TO)
		return FIELD_ADDRESS;
	for (size_t i = 0; i < SAMPLE_ROWS; i++)
		if (all_samples[i].field == field)
			return field;
	return FIELD_NONE;
}

static bool matches_all(struct pattern *pattern, const char *const *values)
{
	for (; *values; values++)
		if (pattern_match(pattern, *values) == MATCH_NO)
			return false;
	return true;
}

bool condition_is_wide(struct condition *condition)
{
	enum field field = samples_for(condition->field);

	if (condition->set || condition->test == TEST_ABSENT)
		return false;
	for (size_t i = 0; i < SAMPLE_ROWS; i++)
		if (all_samples[i].field == field &&
		    matches_all(&condition->pattern, all_samples[i].values))
			return true;
	return false;
}

bool rule_needs(const struct rule *rule, enum field field)
{
	for (size_t i = 0; i < rule->condition_count; i++)
		if (rule->conditions[i].field == field &&
		    condition_needs_value(&rule->conditions[i]))
			return true;
	return false;
}

bool rule_bounds(const struct rule *rule, enum field field)
{
	for (size_t i = 0; i < rule->condition_count; i++)
		if (rule->conditions[i].field == field &&
		    !condition_is_wide(&rule->conditions[i]))
			return true;
	return false;
}

bool rule_narrows(const struct rule *rule, enum field field)
{
	return rule_needs(rule, field) && rule_bounds(rule, field);
}

bool rule_admits(const struct rule *rule, enum field field, const char *value)
{
	for (size_t i = 0; i < rule->condition_count; i++) {
		struct condition *condition = &rule->conditions[i];

		if (condition->field != field)
			continue;
		if (condition->test == TEST_ABSENT || condition->set ||
		    pattern_match(&condition->pattern, value) == MATCH_NO)
			return false;
	}
	return (rule->bounded | ~subject_info(rule->subject)->guarded) &
	       FIELD_BIT(field);
}

const char *rule_admits_one(const struct rule *rule, enum field field,
			    const char *const *values)
{
	while (*values && !rule_admits(rule, field, *values))
		values++;
	return *values;
}

struct place rule_place_of(const struct rule *rule, enum field field)
{
	for (size_t i = 0; i < rule->condition_count; i++)
		if (rule->conditions[i].field == field)
			return rule->conditions[i].place;
	return rule->place;
}
