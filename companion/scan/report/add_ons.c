#include "companion/scan/report/add_ons.h"

#include "companion/reach/narrow.h"

/* embed-rules makes this list from rules/add-ons/. See companion/module.mk. */
extern struct rule_file *const shipped_add_ons;

/* A rule for all of a tool's commands is never as good as a narrow one. */
static bool narrows_something(const struct rule *rule)
{
	for (size_t i = 0; i < rule->condition_count; i++)
		if (!condition_is_wide(&rule->conditions[i]))
			return true;
	return false;
}

void add_ons_try(struct add_on_use *use, const struct finding *finding)
{
	static struct verdict trial;
	const struct verdict *refusal = finding->verdict;
	size_t index = 0;

	for (const struct rule_file *add_on = shipped_add_ons;
	     add_on && index < ADD_ONS_MAX && refusal->judged;
	     add_on = add_on->next, index++) {
		struct rule_file with_it = *add_on;

		with_it.next = refusal->files;
		if (verdict_decide(&trial, &with_it, &refusal->command,
				   refusal->caller) == OUTCOME_ALLOWED &&
		    narrows_something(trial.rule)) {
			use->commands[index] = 1;
			use->rules[index][0] = trial.rule;
		}
	}
}

static void add_rule(const struct rule **rules, const struct rule *rule)
{
	size_t at = 0;

	while (at < ADD_ON_RULES_TO_FIT && rules[at] && rules[at] != rule)
		at++;
	if (at < ADD_ON_RULES_TO_FIT)
		rules[at] = rule;
}

void add_ons_add(struct add_on_use *sum, const struct add_on_use *use)
{
	for (size_t i = 0; i < ADD_ONS_MAX; i++) {
		sum->commands[i] += use->commands[i];
		for (size_t k = 0; k < ADD_ON_RULES_TO_FIT; k++)
			add_rule(sum->rules[i], use->rules[i][k]);
	}
}

add_on_set add_ons_used(const struct add_on_use *use)
{
	add_on_set set = 0;

	for (size_t i = 0; i < ADD_ONS_MAX; i++)
		set |= (add_on_set)(use->commands[i] > 0) << i;
	return set;
}

static bool fits(const struct rule_file *add_on,
		 const struct rule *const *rules)
{
	size_t used = 0;

	while (used < ADD_ON_RULES_TO_FIT && rules[used])
		used++;
	return used == ADD_ON_RULES_TO_FIT || 2 * used >= add_on->rule_count;
}

const char *add_ons_best(const struct add_on_use *use, add_on_set among,
			 size_t *commands)
{
	const struct rule_file *add_on = shipped_add_ons;
	const char *best = NULL;

	*commands = 0;
	for (size_t i = 0; add_on && i < ADD_ONS_MAX;
	     i++, add_on = add_on->next)
		if ((among >> i & 1) && use->commands[i] > *commands &&
		    fits(add_on, use->rules[i])) {
			best = add_on->path;
			*commands = use->commands[i];
		}
	return best;
}
