#include "companion/scan/suggest/draft.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "companion/reach/reach.h"
#include "companion/ruleset.h"
#include "companion/scan/suggest/value_pattern.h"

/* Well within what PCRE2 compiles. */
#define CONDITIONS_MAX_BYTES 16384

static void add_condition(struct buffer *text, enum field field,
			  const char *sign, char *const *patterns, size_t count)
{
	buffer_add_char(text, ' ');
	buffer_add(text, field_name(field));
	buffer_add(text, sign);
	for (size_t i = 0; i < count; i++) {
		buffer_add(text, i ? "|" : "");
		buffer_add(text, patterns[i]);
	}
}

struct field_values {
	struct strings patterns;
	bool open; /* a gap went into one of them */
	bool unnamed; /* no pattern can match one of them */
};

static struct field_values collect_values(const struct finding *finding,
					  enum field field)
{
	const struct request *request = &finding->verdict->request;
	struct field_values values = { 0 };

	for (size_t i = 0; i < request->count; i++) {
		const struct value *value = &request->values[i];
		char *pattern;

		if (value->field != field)
			continue;
		pattern = value_pattern(finding, value);
		if (pattern)
			strings_add_once(&values.patterns, pattern);
		values.unnamed |= !pattern;
		values.open |= value_is_open(finding, value);
	}
	return values;
}

static void warn_of_field(struct draft *draft, const char *start,
			  enum field field, const char *end)
{
	strings_add_once(&draft->warnings,
			 memory_join(start, field_name(field), end));
}

static void add_conditions(struct buffer *text, enum field field,
			   const struct field_values *values)
{
	const struct strings *patterns = &values->patterns;

	if (!values->unnamed)
		add_condition(text, field, "=", patterns->items,
			      patterns->count);
	if (!values->unnamed && patterns->count == 1)
		return;
	for (size_t i = 0; i < patterns->count; i++)
		add_condition(text, field, "+=", &patterns->items[i], 1);
}

/* False if the rule has to name the field, and the command does not say how. */
static bool bound_field(struct draft *draft, struct buffer *text,
			const struct finding *finding, enum field field)
{
	const struct subject_info *info = subject_info(draft->subject);
	struct field_values values = collect_values(finding, field);
	field_set bit = FIELD_BIT(field);
	bool is_blank = values.unnamed ||
			strings_have(&values.patterns, PATTERN_FOR_ANY);

	if (values.unnamed)
		warn_of_field(draft, "it does not bound the field ", field,
			      ", whose value no pattern can name");
	else if (values.open)
		warn_of_field(draft,
			      "it leaves a variable's value open in the field ",
			      field, "; narrow it to the values that occur");
	if (field == FIELD_WAIT && strings_have(&values.patterns, "no")) {
		buffer_add(text, " wait=no|yes");
	} else if (values.patterns.count) {
		add_conditions(text, field, &values);
	} else if (!values.unnamed && ((info->plain | info->key) & bit)) {
		buffer_add(text, " !");
		buffer_add(text, field_name(field));
	}
	strings_free(&values.patterns);
	return !is_blank || (info->plain & bit);
}

static void bound_fields(struct draft *draft, const struct finding *finding)
{
	const struct subject_info *info = subject_info(draft->subject);
	/* What the rule is about first, and the caller last. */
	const field_set order[] = { info->key, info->guarded, info->plain,
				    FIELD_BIT(FIELD_CALLER) };
	struct buffer text = { 0 };

	draft->ops = collect_values(finding, FIELD_OP).patterns;
	for (size_t i = 0; i < sizeof(order) / sizeof(*order); i++)
		for (enum field field = FIELD_OP + 1; field < FIELD_COUNT;
		     field++)
			if ((order[i] & FIELD_BIT(field)) && !draft->obstacle &&
			    !bound_field(draft, &text, finding, field))
				draft->obstacle = memory_join(
					"its ", field_name(field),
					" is a variable, a wildcard or open to two readings");
	if (!draft->obstacle && text.length > CONDITIONS_MAX_BYTES)
		draft->obstacle = memory_copy(
			"its values are too long to write as patterns");
	if (draft->obstacle)
		free(text.bytes);
	else
		draft->conditions = buffer_take(&text);
}

static void warn_of_values(struct draft *draft, struct rule_file *files,
			   const struct finding *finding)
{
	const struct request *request = &finding->verdict->request;

	for (size_t i = 0; i < request->count; i++) {
		const struct value *value = &request->values[i];
		const char *reach;

		if (value_is_open(finding, value) ||
		    explain_hides(&finding->command, value))
			continue;
		reach = reach_of_value(files, request->subject, value);
		if (reach)
			strings_add_once(&draft->warnings,
					 memory_join(reach, value->text, ""));
	}
}

static void keep_warning(void *context, struct place place, const char *kind,
			 const char *message)
{
	struct draft *draft = context;

	(void)place;
	(void)kind;
	strings_add_once(&draft->warnings,
			 memory_join("lint says: ", message, ""));
}

static void keep_error(void *context, const char *path,
		       const struct rule_error *error)
{
	struct draft *draft = context;

	(void)path;
	if (!draft->obstacle)
		draft->obstacle = memory_join(
			"its rule would not load: ", error->message, "");
}

void drafts_examine(struct draft *const *drafts, size_t count,
		    struct rule_file *files)
{
	struct rule_file *parsed = NULL;
	struct reach reach;

	reach_init(&reach, files, keep_warning, NULL);
	for (size_t i = 0; i < count; i++) {
		char *text =
			drafts[i]->obstacle ? NULL : draft_text(drafts[i], 1);
		struct rule_file *file = NULL;

		if (text)
			file = rule_file_parse("", text, strlen(text),
					       keep_error, drafts[i]);
		free(text);
		if (!file)
			continue;
		reach.context = drafts[i];
		reach_of_rule(&reach, file->rules);
		file->next = parsed;
		parsed = file;
	}
	reach_free(&reach);
	ruleset_free_files(&parsed);
}

void draft_rule(struct draft *draft, struct rule_file *files,
		const struct finding *finding)
{
	const struct verdict *verdict = finding->verdict;

	*draft = (struct draft){ 0 };
	if (verdict->request.fault) {
		enum advice advice = verdict->request.advice;

		if (advice == ADVICE_DECLARE_MATCH ||
		    advice == ADVICE_DECLARE_TARGET)
			draft->remedy = REMEDY_EXTENSION;
		draft->obstacle =
			memory_copy(explain_reason(&finding->command, verdict));
		return;
	}
	if (finding_only_lacks_wait(finding)) {
		draft->remedy = REMEDY_WAIT;
		draft->obstacle =
			memory_copy("add -w to the command, and it is allowed");
		return;
	}
	draft->subject = verdict->request.subject;
	bound_fields(draft, finding);
	if (draft->conditions)
		warn_of_values(draft, files, finding);
}

char *draft_text(const struct draft *draft, size_t number)
{
	struct buffer text = { 0 };
	char start[64];

	snprintf(start, sizeof(start), "allow suggested-%zu %s", number,
		 subject_info(draft->subject)->name);
	buffer_add(&text, start);
	add_condition(&text, FIELD_OP, "=", draft->ops.items, draft->ops.count);
	buffer_add(&text, draft->conditions);
	return buffer_take(&text);
}

void draft_free(struct draft *draft)
{
	free(draft->conditions);
	free(draft->obstacle);
	strings_free(&draft->ops);
	strings_free(&draft->warnings);
}
