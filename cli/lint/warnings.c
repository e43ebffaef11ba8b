#include "cli/lint/warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/lint/coverage.h"
#include "cli/lint/examples.h"
#include "cli/platform.h"
#include "cli/ruleset.h"
#include "policy/rules/extension.h"
#include "policy/rules/names.h"

#define RESERVED_STARTS 1500

struct linter {
	struct coverage coverage;
	struct strings reserved; /* examples of the reserved names */
	struct rule_file *file;
	warning_fn *report;
	void *context;
};

__attribute__((format(printf, 4, 5))) static void warn(
	const struct linter *linter, struct place place, const char *kind,
	const char *format, ...)
{
	char message[1024];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	linter->report(linter->context, linter->file->path, place, kind,
		       message);
}

/* A reserved name that the pattern matches, or NULL. */
static const char *reserved_in(struct linter *linter, struct pattern *pattern)
{
	static const char *const best_known[] = { "wlan0", "lo", NULL };
	struct rule_file *files = linter->coverage.files;
	const struct strings *own;

	for (const char *const *name = best_known; *name; name++)
		if (pattern_match(pattern, *name) == MATCH_YES &&
		    names_match(files, SET_RESERVED, *name) == MATCH_YES)
			return *name;
	for (size_t i = 0; i < linter->reserved.count; i++)
		if (pattern_match(pattern, linter->reserved.items[i]) ==
		    MATCH_YES)
			return linter->reserved.items[i];
	own = coverage_examples(&linter->coverage, pattern);
	for (size_t i = 0; i < own->count; i++)
		if (names_match(files, SET_RESERVED, own->items[i]) ==
		    MATCH_YES)
			return own->items[i];
	return NULL;
}

static void warn_of_chains(struct linter *linter, struct pattern *pattern,
			   struct place place)
{
	const struct strings *own =
		coverage_examples(&linter->coverage, pattern);
	const char *found = NULL;

	for (size_t i = 0; !found && platform_chains[i]; i++)
		if (pattern_match(pattern, platform_chains[i]) == MATCH_YES)
			found = platform_chains[i];
	for (size_t i = 0; !found && i < own->count; i++)
		if (platform_owns_chain(own->items[i]))
			found = own->items[i];
	if (found)
		warn(linter, place, "platform-chain",
		     "the pattern covers the platform's chain %s", found);
}

static void warn_of_repeat(struct linter *linter, struct name_line *line)
{
	bool earlier = true;

	for (struct rule_file *file = linter->coverage.files; file;
	     file = file->next)
		for (size_t i = 0; i < file->name_count; i++) {
			struct name_line *other = &file->names[i];

			earlier = earlier && other != line;
			if (other == line || other->set != line->set ||
			    !coverage_of_pattern(&linter->coverage,
						 &other->pattern,
						 &line->pattern) ||
			    (!earlier && coverage_of_pattern(&linter->coverage,
							     &line->pattern,
							     &other->pattern)))
				continue;
			warn(linter, line->place, "duplicate",
			     "duplicate: %s:%u covers these names already",
			     file->path, other->place.line);
			return;
		}
}

static void examine_names(struct linter *linter, struct name_line *line)
{
	const char *reserved = line->set == SET_INTERFACE
				       ? reserved_in(linter, &line->pattern)
				       : NULL;

	if (reserved)
		warn(linter, line->place, "reserved",
		     "the pattern covers the reserved name %s, which stays the platform's; narrow it",
		     reserved);
	if (line->set == SET_CHAIN)
		warn_of_chains(linter, &line->pattern, line->place);
	warn_of_repeat(linter, line);
}

static bool needs_value(const struct condition *condition)
{
	return condition->test == TEST_EVERY || condition->test == TEST_SOME;
}

/* Whether the rule needs some other field to hold one of the vendor's names. */
static bool is_tied_to_vendor(const struct rule *rule)
{
	for (size_t i = 0; i < rule->condition_count; i++)
		if (rule->conditions[i].set &&
		    rule->conditions[i].test == TEST_EVERY)
			return true;
	return false;
}

/* netd takes a route only through an interface of the route's network. */
static bool is_for_routes_only(const struct rule *rule)
{
	for (size_t i = 0; i < rule->condition_count; i++) {
		struct condition *op = &rule->conditions[i];

		if (rule->subject == SUBJECT_NDC_NETWORK &&
		    op->field == FIELD_OP && op->test == TEST_EVERY &&
		    pattern_match(&op->pattern, "interface-add") == MATCH_NO &&
		    pattern_match(&op->pattern, "interface-remove") == MATCH_NO)
			return true;
	}
	return false;
}

static bool covers_platform_table(struct pattern *pattern)
{
	static const char *const tables[] = { "main", "local", "default",
					      "all",  "cache", "0",
					      "97",   "98",    "99",
					      "1003", "wlan0", NULL };

	for (const char *const *table = tables; *table; table++)
		if (pattern_match(pattern, *table) != MATCH_NO)
			return true;
	return false;
}

/* Whether the rule is for routes or routing rules of the vendor's own tables. */
static bool is_for_own_tables(const struct rule *rule)
{
	if (rule->subject != SUBJECT_IP_ROUTE &&
	    rule->subject != SUBJECT_IP_RULE)
		return false;
	for (size_t i = 0; i < rule->condition_count; i++) {
		struct condition *table = &rule->conditions[i];

		if (table->field == FIELD_TABLE && table->test == TEST_EVERY &&
		    !covers_platform_table(&table->pattern))
			return true;
	}
	return false;
}

/* `in?=` and `!in` do not: a command meets them by leaving -i out. */
static bool needs_interface_or_option(const struct rule *rule)
{
	for (size_t i = 0; i < rule->condition_count; i++) {
		const struct condition *condition = &rule->conditions[i];

		if (needs_value(condition) &&
		    (condition->field == FIELD_IN ||
		     condition->field == FIELD_OUT ||
		     condition->field == FIELD_OPTION))
			return true;
	}
	return false;
}

/* Without its chain or device, -F or `address flush` acts on all of them. */
static void warn_of_unnamed(struct linter *linter, const struct rule *rule,
			    const struct condition *condition)
{
	const struct subject_info *info = subject_info(rule->subject);
	field_set key = info->key & FIELD_BIT(condition->field);

	if (!(key & (info->chains | info->interfaces)) ||
	    is_for_own_tables(rule))
		return;
	for (size_t i = 0; i < rule->condition_count; i++)
		if (rule->conditions[i].field == condition->field &&
		    needs_value(&rule->conditions[i]))
			return;
	warn(linter, condition->place,
	     key & info->chains ? "platform-chain" : "reserved",
	     "a command with no %s can reach the platform's; require one with %s=",
	     field_name(condition->field), field_name(condition->field));
}

static void examine_reach(struct linter *linter, const struct rule *rule,
			  struct condition *condition)
{
	const struct subject_info *info = subject_info(rule->subject);
	field_set bit = FIELD_BIT(condition->field);
	const char *reserved;

	if (condition->set || condition->test == TEST_ABSENT)
		return;
	/* A rule that says which matches it takes means the chain it names. */
	if ((info->chains & bit) && !is_tied_to_vendor(rule) &&
	    !needs_interface_or_option(rule))
		warn_of_chains(linter, &condition->pattern, condition->place);
	if (!(info->interfaces & bit))
		return;
	/* .* leaves open the far side of something that is the vendor's. */
	if (condition->pattern.shape == PATTERN_ANY && !(info->key & bit) &&
	    (is_tied_to_vendor(rule) || is_for_routes_only(rule)))
		return;
	/* Such a rule means the interfaces it names, unless Wi-Fi slipped in. */
	if (is_for_own_tables(rule) &&
	    pattern_match(&condition->pattern, "wlan0") == MATCH_NO)
		return;
	reserved = reserved_in(linter, &condition->pattern);
	if (reserved)
		warn(linter, condition->place, "reserved",
		     "the pattern covers the reserved name %s; narrow it, or use @interface",
		     reserved);
}

static void warn_of_cover(struct linter *linter, const struct rule *rule)
{
	bool earlier = true;

	for (struct rule_file *file = linter->coverage.files; file;
	     file = file->next)
		for (size_t i = 0; i < file->rule_count; i++) {
			const struct rule *other = &file->rules[i];
			bool same;

			earlier = earlier && other != rule;
			if (other == rule ||
			    !coverage_of_rule(&linter->coverage, other, rule))
				continue;
			same = coverage_of_rule(&linter->coverage, rule, other);
			if (same && !earlier)
				continue;
			warn(linter, rule->place,
			     same ? "duplicate" : "unreachable",
			     "%s is %s: %s (%s:%u) allows %s", rule->name,
			     same ? "a duplicate" : "unreachable", other->name,
			     file->path, other->place.line,
			     same ? "the same" : "all that it does");
			return;
		}
}

static void examine_rule(struct linter *linter, const struct rule *rule)
{
	const struct condition *dead =
		coverage_dead_end(&linter->coverage, rule);

	if (dead) {
		char *text = ruleset_condition_text(dead);

		warn(linter, dead->place, "unreachable",
		     "%s is unreachable: no command can meet %s%s%s",
		     rule->name, text,
		     dead->field == FIELD_OP ? "; the operations are "
					     : " along with the rest",
		     dead->field == FIELD_OP ? subject_info(rule->subject)->ops
					     : "");
		free(text);
		return;
	}
	warn_of_cover(linter, rule);
	for (size_t i = 0; i < rule->condition_count; i++) {
		struct condition *condition = &rule->conditions[i];
		const char *op =
			coverage_unknown_op(&linter->coverage, rule, condition);

		if (op)
			warn(linter, condition->place, "unknown-op",
			     "\"%s\" is not one of the operations, %s", op,
			     subject_info(rule->subject)->ops);
		warn_of_unnamed(linter, rule, condition);
		examine_reach(linter, rule, condition);
	}
}

static void examine_extension(struct linter *linter,
			      const struct extension *extension)
{
	for (const struct rule_file *file = linter->coverage.files;
	     file && file != linter->file; file = file->next) {
		const struct extension *first = extension_find(
			file, file->next, extension->kind, extension->name);

		if (first) {
			warn(linter, extension->place, "duplicate",
			     "%s is declared at %s:%u too, and only the declaration that is loaded first counts",
			     extension->name, file->path, first->place.line);
			return;
		}
	}
}

/* Extensions first, and then the rest in the order of their lines. */
static void examine_file(struct linter *linter)
{
	struct rule_file *file = linter->file;
	size_t name = 0, rule = 0;

	for (size_t i = 0; i < file->extension_count; i++)
		examine_extension(linter, &file->extensions[i]);
	while (name < file->name_count || rule < file->rule_count)
		if (rule == file->rule_count ||
		    (name < file->name_count &&
		     file->names[name].place.line <
			     file->rules[rule].place.line))
			examine_names(linter, &file->names[name++]);
		else
			examine_rule(linter, &file->rules[rule++]);
}

void warnings_find(struct rule_file *files, struct rule_file *first,
		   warning_fn *report, void *context)
{
	struct linter linter = { .coverage.files = files,
				 .report = report,
				 .context = context };

	for (struct rule_file *file = files; file; file = file->next)
		for (size_t i = 0; i < file->name_count; i++)
			if (file->names[i].set == SET_RESERVED)
				examples_find(file->names[i].pattern.source,
					      RESERVED_STARTS,
					      &linter.reserved);
	for (linter.file = first; linter.file; linter.file = linter.file->next)
		examine_file(&linter);
	strings_free(&linter.reserved);
	coverage_free(&linter.coverage);
}
