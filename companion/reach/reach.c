#include "companion/reach/reach.h"

#include <stdarg.h>
#include <stdio.h>

#include "companion/reach/examples.h"
#include "companion/reach/narrow.h"
#include "companion/reach/platform.h"
#include "companion/reach/warn.h"
#include "policy/rules/names.h"

#define RESERVED_STARTS 1500

void reach_init(struct reach *reach, struct rule_file *files, reach_fn *report,
		void *context)
{
	*reach = (struct reach){ .coverage.files = files,
				 .report = report,
				 .context = context };
}

void reach_free(struct reach *reach)
{
	strings_free(&reach->reserved);
	coverage_free(&reach->coverage);
}

void reach_warn(const struct reach *reach, struct place place, const char *kind,
		const char *format, ...)
{
	char message[1024];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	reach->report(reach->context, place, kind, message);
}

/* They take long to find, so that is put off until a pattern needs them. */
static const struct strings *reserved_examples(struct reach *reach)
{
	if (reach->reserved.count)
		return &reach->reserved;
	for (struct rule_file *file = reach->coverage.files; file;
	     file = file->next)
		for (size_t i = 0; i < file->name_count; i++)
			if (file->names[i].set == SET_RESERVED)
				examples_find(file->names[i].pattern.source,
					      RESERVED_STARTS,
					      &reach->reserved);
	return &reach->reserved;
}

static const char *first_match(struct pattern *pattern,
			       const struct strings *words)
{
	for (size_t i = 0; i < words->count; i++)
		if (pattern_match(pattern, words->items[i]) == MATCH_YES)
			return words->items[i];
	return NULL;
}

/* A reserved name that the pattern matches, or NULL. */
static const char *reserved_in(struct reach *reach, struct pattern *pattern)
{
	static const char *const best_known[] = { "wlan0", "lo", NULL };
	struct rule_file *files = reach->coverage.files;
	const struct strings *own;

	for (const char *const *name = best_known; *name; name++)
		if (pattern_match(pattern, *name) == MATCH_YES &&
		    names_match(files, SET_RESERVED, *name) == MATCH_YES)
			return *name;
	own = coverage_examples(&reach->coverage, pattern);
	for (size_t i = 0; i < own->count; i++)
		if (names_match(files, SET_RESERVED, own->items[i]) ==
		    MATCH_YES)
			return own->items[i];
	/* A list of plain words is all among its own examples. */
	if (pattern->shape == PATTERN_WORDS)
		return NULL;
	return first_match(pattern, reserved_examples(reach));
}

static void warn_of_chains(struct reach *reach, struct pattern *pattern,
			   struct place place)
{
	const struct strings *own =
		coverage_examples(&reach->coverage, pattern);
	const char *found = NULL;

	for (size_t i = 0; !found && platform_chains[i]; i++)
		if (pattern_match(pattern, platform_chains[i]) == MATCH_YES)
			found = platform_chains[i];
	for (size_t i = 0; !found && i < own->count; i++)
		if (platform_owns_chain(own->items[i]))
			found = own->items[i];
	if (found)
		reach_warn(reach, place, "platform-chain",
			   "the pattern covers the platform's chain %s", found);
}

void reach_of_names(struct reach *reach, struct name_line *line)
{
	const char *reserved = NULL;

	if (line->set == SET_INTERFACE)
		reserved = reserved_in(reach, &line->pattern);
	if (reserved)
		reach_warn(
			reach, line->place, "reserved",
			"the pattern covers the reserved name %s, which stays the platform's; narrow it",
			reserved);
	if (line->set == SET_CHAIN)
		warn_of_chains(reach, &line->pattern, line->place);
}

/* As in jump=oem_rx. warn_of_names() sees to it that they are not the platform's. */
static bool lists_own_chains(const struct condition *condition)
{
	return (condition->field == FIELD_JUMP ||
		condition->field == FIELD_GOTO) &&
	       condition->test == TEST_EVERY && !condition->set &&
	       condition->pattern.shape == PATTERN_WORDS;
}

/*
 * Whether the rule needs some field to hold one of the vendor's names. A new name
 * or a mirror does not count: it says nothing about what is renamed or copied.
 */
static bool is_tied_to_vendor(const struct rule *rule)
{
	for (size_t i = 0; i < rule->condition_count; i++) {
		const struct condition *condition = &rule->conditions[i];

		if ((condition->set == SET_INTERFACE ||
		     condition->set == SET_CHAIN ||
		     lists_own_chains(condition)) &&
		    condition->test == TEST_EVERY &&
		    condition->field != FIELD_NEW_NAME &&
		    condition->field != FIELD_MIRROR)
			return true;
	}
	return false;
}

/* netd takes a route only through an interface of the route's network. */
static bool is_for_routes_only(const struct rule *rule)
{
	return rule->subject == SUBJECT_NDC_NETWORK &&
	       !rule_admits_one(rule, FIELD_OP,
				LIST("interface-add", "interface-remove"));
}

/* `in?=` and `!in` do not say so: a command meets them by leaving -i out. */
static bool says_which_packets(const struct rule *rule)
{
	return rule_narrows(rule, FIELD_IN) || rule_narrows(rule, FIELD_OUT) ||
	       rule_narrows(rule, FIELD_OPTION);
}

/* Without its chain or device, -F or `address flush` acts on all of them. */
static void warn_of_unnamed(struct reach *reach, const struct rule *rule,
			    const struct condition *condition)
{
	const struct subject_info *info = subject_info(rule->subject);
	field_set key = info->key & FIELD_BIT(condition->field);

	if (!(key & (info->chains | info->interfaces)) ||
	    reach_is_of_own_tables(rule) || rule_needs(rule, condition->field))
		return;
	reach_warn(
		reach, condition->place,
		key & info->chains ? "platform-chain" : "reserved",
		"a command with no %s can reach the platform's; require one with %s=",
		field_name(condition->field), field_name(condition->field));
}

/* -R takes the place of whichever rule has that number. */
static bool can_overwrite(const struct rule *rule,
			  const struct condition *condition)
{
	return condition->field == FIELD_CHAIN &&
	       rule_admits(rule, FIELD_OP, "replace");
}

/* iptables compares the whole name, and the other tools ask the kernel for it. */
static bool covers_alias(const struct rule *rule, const struct pattern *pattern)
{
	return rule->subject != SUBJECT_IPTABLES &&
	       examples_may_start(pattern->source, "wlan0:");
}

static void warn_of_names(struct reach *reach, const struct rule *rule,
			  struct condition *condition)
{
	const struct subject_info *info = subject_info(rule->subject);
	field_set bit = FIELD_BIT(condition->field);
	const char *reserved;

	if (condition->set || condition->test == TEST_ABSENT)
		return;
	/* A rule that says which matches it takes means the chain it names. */
	if ((info->chains & bit) &&
	    (can_overwrite(rule, condition) ||
	     (lists_own_chains(condition) && !says_which_packets(rule)) ||
	     (!is_tied_to_vendor(rule) && !says_which_packets(rule))))
		warn_of_chains(reach, &condition->pattern, condition->place);
	if (!(info->interfaces & bit))
		return;
	/* .* leaves open the far side of something that is the vendor's. */
	if (condition_is_wide(condition) && !(info->key & bit) &&
	    (is_tied_to_vendor(rule) || is_for_routes_only(rule)))
		return;
	/* Such a rule means the interfaces it names, unless Wi-Fi slipped in. */
	if (reach_is_of_own_tables(rule) &&
	    pattern_match(&condition->pattern, "wlan0") == MATCH_NO)
		return;
	reserved = reserved_in(reach, &condition->pattern);
	if (reserved)
		reach_warn(
			reach, condition->place, "reserved",
			"the pattern covers the reserved name %s; narrow it, or use @interface",
			reserved);
	else if (covers_alias(rule, &condition->pattern))
		reach_warn(
			reach, condition->place, "reserved",
			"the pattern covers a name such as wlan0:NAME, which the kernel takes for wlan0; narrow it, or use @interface");
}

/* Each of these is a number that others may be using too. */
static void warn_of_shared(struct reach *reach, struct condition *condition)
{
	static const field_set shared =
		FIELD_BIT(FIELD_BLOCK) | FIELD_BIT(FIELD_INDEX) |
		FIELD_BIT(FIELD_GROUP) | FIELD_BIT(FIELD_NHID);

	if (shared & FIELD_BIT(condition->field) &&
	    condition_is_wide(condition))
		reach_warn(
			reach, condition->place, "platform-settings",
			"the pattern covers every %s, and so the platform's; name the vendor's own",
			field_name(condition->field));
}

void reach_of_rule(struct reach *reach, const struct rule *rule)
{
	for (size_t i = 0; i < rule->condition_count; i++) {
		warn_of_unnamed(reach, rule, &rule->conditions[i]);
		warn_of_names(reach, rule, &rule->conditions[i]);
		warn_of_shared(reach, &rule->conditions[i]);
	}
	reach_of_subject(reach, rule);
}
