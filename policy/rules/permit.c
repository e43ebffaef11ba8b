#include "policy/rules/permit.h"

#include "policy/rules/names.h"

/* It is known by its address, so no type can pass for it. */
const char permit_any_caller[] = "any";

enum match permit_text(struct rule_file *files, struct condition *condition,
		       const char *text)
{
	if (condition->test == TEST_ABSENT)
		return MATCH_NO;
	if (text == permit_any_caller)
		return MATCH_YES;
	if (condition->set != SET_NONE)
		return names_match(files, condition->set, text);
	return pattern_match(&condition->pattern, text);
}

static bool condition_holds(struct rule_file *files,
			    struct condition *condition,
			    const struct request *request)
{
	size_t values = 0, matches = 0;

	for (size_t i = 0; i < request->count; i++) {
		const struct value *value = &request->values[i];

		if (value->field != condition->field)
			continue;
		values++;
		if (!value->caveat &&
		    permit_text(files, condition, value->text) == MATCH_YES)
			matches++;
	}
	switch (condition->test) {
	case TEST_EVERY:
		return values > 0 && matches == values;
	case TEST_OPTIONAL:
		return matches == values;
	case TEST_SOME:
		return matches > 0;
	case TEST_ABSENT:
		return values == 0;
	}
	return false;
}

field_set permit_unnamed_fields(const struct rule *rule,
				const struct request *request)
{
	return request->present & subject_info(rule->subject)->guarded &
	       ~rule->bounded;
}

static bool rule_allows(struct rule_file *files, const struct rule *rule,
			const struct request *request)
{
	if (rule->subject != request->subject ||
	    permit_unnamed_fields(rule, request))
		return false;
	for (size_t i = 0; i < rule->condition_count; i++)
		if (!condition_holds(files, &rule->conditions[i], request))
			return false;
	return true;
}

const struct rule *permit(struct rule_file *files,
			  const struct request *request)
{
	for (struct rule_file *file = files; file; file = file->next)
		for (size_t i = 0; i < file->rule_count; i++)
			if (rule_allows(files, &file->rules[i], request))
				return &file->rules[i];
	return NULL;
}
