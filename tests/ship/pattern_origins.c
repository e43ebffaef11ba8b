/*
 * Prints where the built-in regular expressions come from at run time: "image",
 * "source" or, if they differ, both.
 */
#include "load/config.h"

#include <stdio.h>

static bool from_image, from_source, broken;

static bool loads(struct pattern pattern, const char *source)
{
	enum match match;

	pattern.source = source;
	match = pattern_match(&pattern, "");
	pattern_free(&pattern);
	return match != MATCH_FAILED;
}

/* Only one that comes from its image can do without a source that compiles. */
static void try(const struct pattern *pattern)
{
	if (pattern->shape != PATTERN_REGEX)
		return;
	if (loads(*pattern, "("))
		from_image = true;
	else if (loads(*pattern, pattern->source))
		from_source = true;
	else
		broken = true;
}

static void try_condition(const struct condition *condition)
{
	if (condition->set == SET_NONE && condition->test != TEST_ABSENT)
		try(&condition->pattern);
}

int main(void)
{
	for (const struct rule_file *file = builtin_rules; file;
	     file = file->next) {
		for (size_t i = 0; i < file->name_count; i++)
			try(&file->names[i].pattern);
		for (size_t i = 0; i < file->rule_count; i++) {
			const struct rule *rule = &file->rules[i];

			for (size_t k = 0; k < rule->condition_count; k++)
				try_condition(&rule->conditions[k]);
		}
	}
	if (from_image)
		puts("image");
	if (from_source)
		puts("source");
	return broken;
}
