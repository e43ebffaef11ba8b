#include "companion/lint/warnings.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/context.h"
#include "companion/reach/reach.h"
#include "companion/ruleset.h"
#include "policy/rules/extension.h"

/* The fields whose values may have any character. */
#define FREE_TEXT                                               \
	(FIELD_BIT(FIELD_OPTION) | FIELD_BIT(FIELD_ARGUMENTS) | \
	 FIELD_BIT(FIELD_CAN))

struct linter {
	struct reach reach;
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

static void warn_of_repeat(struct linter *linter, struct name_line *line)
{
	bool earlier = true;

	for (struct rule_file *file = linter->reach.coverage.files; file;
	     file = file->next)
		for (size_t i = 0; i < file->name_count; i++) {
			struct name_line *other = &file->names[i];

			earlier = earlier && other != line;
			if (other == line || other->set != line->set ||
			    !coverage_of_pattern(&linter->reach.coverage,
						 &other->pattern,
						 &line->pattern) ||
			    (!earlier &&
			     coverage_of_pattern(&linter->reach.coverage,
						 &line->pattern,
						 &other->pattern)))
				continue;
			warn(linter, line->place, "duplicate",
			     "duplicate: %s:%u covers these names already",
			     file->path, other->place.line);
			return;
		}
}

/* What shows that the pattern was typed as for a shell or iptables; or NULL. */
static const char *slip_in(const char *source)
{
	size_t length = strlen(source);
	char closing = '\0';

	for (const char *at = source; *at; at++)
		if (*at == '\\' && at[1])
			at++;
		else if (closing && *at == closing)
			closing = '\0';
		else if (!closing && strchr("[{", *at))
			closing = *at == '[' ? ']' : '}';
		else if (!closing && strchr("'`", *at))
			return "the quote is a part of the pattern; take it away";
		else if (!closing && strchr(",;", *at))
			return "a comma or a semicolon is a part of the pattern; put | between names";
	if (length > 2 && strchr("*+", source[length - 1]) &&
	    source[length - 3] != '\\' &&
	    (isalpha((unsigned char)source[length - 2]) ||
	     source[length - 2] == '_'))
		return "the last sign only repeats the character before it; write [0-9]+ or .*";
	return NULL;
}

static void warn_of_slip(struct linter *linter, const struct pattern *pattern,
			 struct place place)
{
	const char *slip = slip_in(pattern->source);

	if (slip)
		warn(linter, place, "slip", "%s", slip);
}

/* The fields that have few values, with a space between. */
static const char *values_of(enum subject subject, enum field field)
{
	if (field == FIELD_TABLE)
		return subject == SUBJECT_IPTABLES
			       ? "filter nat mangle raw security"
			       : NULL;
	if (field == FIELD_WAIT)
		return "yes no";
	if (field == FIELD_FAMILY)
		return "ipv4 ipv6 link";
	if (field == FIELD_OBJECT)
		return "state policy monitor";
	return field == FIELD_DIRECTION ? "in out fwd" : NULL;
}

static void warn_of_values(struct linter *linter, const struct rule *rule,
			   const struct condition *condition)
{
	const char *values = values_of(rule->subject, condition->field);
	const char *source = condition->pattern.source;
	const struct strings *words = NULL;

	if (condition->field == FIELD_CALLER &&
	    (!strncmp(source, "u:r:", strlen("u:r:")) ||
	     !strcmp(source, "DOMAIN")))
		warn(linter, condition->place, "slip",
		     "caller= takes the type of a domain, such as rild");
	if (values && condition->pattern.shape == PATTERN_WORDS)
		words = coverage_examples(&linter->reach.coverage,
					  &condition->pattern);
	for (size_t i = 0; words && i < words->count; i++)
		if (!context_type_listed(words->items[i], values))
			warn(linter, condition->place, "slip",
			     "\"%s\" is none of the values: %s",
			     words->items[i], values);
}

static void examine_names(struct linter *linter, struct name_line *line)
{
	warn_of_slip(linter, &line->pattern, line->place);
	reach_of_names(&linter->reach, line);
	warn_of_repeat(linter, line);
}

static void warn_of_cover(struct linter *linter, const struct rule *rule)
{
	bool earlier = true;

	for (struct rule_file *file = linter->reach.coverage.files; file;
	     file = file->next)
		for (size_t i = 0; i < file->rule_count; i++) {
			const struct rule *other = &file->rules[i];
			bool same;

			earlier = earlier && other != rule;
			if (other == rule ||
			    !coverage_of_rule(&linter->reach.coverage, other,
					      rule))
				continue;
			same = coverage_of_rule(&linter->reach.coverage, rule,
						other);
			/* A later file is there to widen the earlier ones. */
			if (!earlier && (same || file != linter->file))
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
		coverage_dead_end(&linter->reach.coverage, rule);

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
		const char *op = coverage_unknown_op(&linter->reach.coverage,
						     rule, condition);

		if (!condition->set && condition->test != TEST_ABSENT &&
		    !(FREE_TEXT & FIELD_BIT(condition->field))) {
			warn_of_slip(linter, &condition->pattern,
				     condition->place);
			warn_of_values(linter, rule, condition);
		}
		if (op)
			warn(linter, condition->place, "unknown-op",
			     "\"%s\" is not one of the operations, %s", op,
			     subject_info(rule->subject)->ops);
	}
	reach_of_rule(&linter->reach, rule);
}

static void examine_extension(struct linter *linter,
			      const struct extension *extension)
{
	for (const struct rule_file *file = linter->reach.coverage.files;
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

static void report_reach(void *linter, struct place place, const char *kind,
			 const char *message)
{
	warn(linter, place, kind, "%s", message);
}

void warnings_find(struct rule_file *files, struct rule_file *first,
		   warning_fn *report, void *context)
{
	struct linter linter = { .report = report, .context = context };

	reach_init(&linter.reach, files, report_reach, &linter);
	for (linter.file = first; linter.file; linter.file = linter.file->next)
		examine_file(&linter);
	reach_free(&linter.reach);
}
