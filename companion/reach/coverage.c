#include "companion/reach/coverage.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "companion/reach/examples.h"
#include "policy/rules/names.h"

#define MAX_STARTS 400

struct known {
	const char *source;
	struct strings examples;
	bool complete;
};

static int compare(const void *a, const void *b)
{
	return strcmp(((const struct known *)a)->source,
		      ((const struct known *)b)->source);
}

static void free_known(void *known)
{
	strings_free(&((struct known *)known)->examples);
	free(known);
}

void coverage_free(struct coverage *coverage)
{
	tdestroy(coverage->tree, free_known);
}

static const struct known *study(struct coverage *coverage, const char *source)
{
	struct known key = { .source = source }, *known;
	struct known **found = tfind(&key, &coverage->tree, compare);

	if (found)
		return *found;
	known = memory_check(calloc(1, sizeof(*known)));
	known->source = source;
	known->complete = examples_find(source, MAX_STARTS, &known->examples);
	memory_check(tsearch(known, &coverage->tree, compare));
	return known;
}

const struct strings *coverage_examples(struct coverage *coverage,
					const struct pattern *pattern)
{
	return &study(coverage, pattern->source)->examples;
}

/* The name set if there is one, else the pattern. */
static enum match accepts(struct coverage *coverage, enum name_set set,
			  struct pattern *pattern, const char *word)
{
	return set ? names_match(coverage->files, set, word)
		   : pattern_match(pattern, word);
}

/* Whether `narrow` has few enough words to try, and each gives `wanted`. */
static bool each_gives(struct coverage *coverage, const struct pattern *narrow,
		       enum name_set set, struct pattern *pattern,
		       enum match wanted)
{
	const struct known *known = study(coverage, narrow->source);

	for (size_t i = 0; known->complete && i < known->examples.count; i++)
		if (accepts(coverage, set, pattern, known->examples.items[i]) !=
		    wanted)
			return false;
	return known->complete;
}

bool coverage_of_pattern(struct coverage *coverage, struct pattern *wide,
			 const struct pattern *narrow)
{
	return wide->shape == PATTERN_ANY ||
	       strcmp(wide->source, narrow->source) == 0 ||
	       each_gives(coverage, narrow, SET_NONE, wide, MATCH_YES);
}

static bool values_covered(struct coverage *coverage, struct condition *wide,
			   const struct condition *narrow)
{
	if (narrow->set)
		return wide->set ? wide->set == narrow->set
				 : wide->pattern.shape == PATTERN_ANY;
	if (wide->set)
		return each_gives(coverage, &narrow->pattern, wide->set, NULL,
				  MATCH_YES);
	return coverage_of_pattern(coverage, &wide->pattern, &narrow->pattern);
}

static bool implies(struct coverage *coverage, const struct condition *narrow,
		    struct condition *wide)
{
	if (narrow->field != wide->field)
		return false;
	if (narrow->test == TEST_ABSENT)
		return wide->test == TEST_ABSENT || wide->test == TEST_OPTIONAL;
	if (wide->test == TEST_ABSENT ||
	    (narrow->test != TEST_EVERY && narrow->test != wide->test))
		return false;
	return values_covered(coverage, wide, narrow);
}

/* The fields that a request which the rule allows may have. */
static field_set admitted(const struct rule *rule)
{
	field_set fields = rule->bounded;

	for (size_t i = 0; i < rule->condition_count; i++)
		if (rule->conditions[i].test == TEST_ABSENT)
			fields &= ~FIELD_BIT(rule->conditions[i].field);
	return fields | ~subject_info(rule->subject)->guarded;
}

bool coverage_of_rule(struct coverage *coverage, const struct rule *wide,
		      const struct rule *narrow)
{
	if (wide->subject != narrow->subject ||
	    (admitted(narrow) & ~admitted(wide)))
		return false;
	for (size_t i = 0; i < wide->condition_count; i++) {
		struct condition *needed = &wide->conditions[i];
		bool met = !(admitted(narrow) & FIELD_BIT(needed->field)) &&
			   (needed->test == TEST_OPTIONAL ||
			    needed->test == TEST_ABSENT);

		for (size_t k = 0; !met && k < narrow->condition_count; k++)
			met = implies(coverage, &narrow->conditions[k], needed);
		if (!met)
			return false;
	}
	return true;
}

/* Whether `bound` shuts out every value that `need` asks for. */
static bool conflicts(struct coverage *coverage, struct condition *need,
		      struct condition *bound)
{
	if (need == bound || need->field != bound->field ||
	    bound->test == TEST_SOME)
		return false;
	return bound->test == TEST_ABSENT ||
	       (!need->set && each_gives(coverage, &need->pattern, bound->set,
					 &bound->pattern, MATCH_NO)) ||
	       (!bound->set && each_gives(coverage, &bound->pattern, need->set,
					  &need->pattern, MATCH_NO));
}

static struct pattern ops_of(const struct rule *rule)
{
	return (struct pattern){ .source = subject_info(rule->subject)->ops,
				 .shape = PATTERN_WORDS };
}

const struct condition *coverage_dead_end(struct coverage *coverage,
					  const struct rule *rule)
{
	struct pattern ops = ops_of(rule);

	for (size_t i = 0; i < rule->condition_count; i++) {
		struct condition *need = &rule->conditions[i];

		if (need->field == FIELD_OP &&
		    (need->test == TEST_ABSENT ||
		     each_gives(coverage, &ops, SET_NONE, &need->pattern,
				MATCH_NO)))
			return need;
		if (need->test != TEST_EVERY && need->test != TEST_SOME)
			continue;
		if (!(admitted(rule) & FIELD_BIT(need->field)))
			return need;
		for (size_t k = 0; k < rule->condition_count; k++)
			if (conflicts(coverage, need, &rule->conditions[k]))
				return need;
	}
	return NULL;
}

const char *coverage_unknown_op(struct coverage *coverage,
				const struct rule *rule,
				const struct condition *condition)
{
	struct pattern ops = ops_of(rule);
	const struct strings *words;

	if (condition->field != FIELD_OP || condition->test == TEST_ABSENT ||
	    condition->pattern.shape != PATTERN_WORDS)
		return NULL;
	words = coverage_examples(coverage, &condition->pattern);
	for (size_t i = 0; i < words->count; i++)
		if (pattern_match(&ops, words->items[i]) == MATCH_NO)
			return words->items[i];
	return NULL;
}
