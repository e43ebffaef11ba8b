#include "companion/scan/suggest/draft.h"

#include <stdlib.h>
#include <string.h>

#include "companion/reach/promise.h"
#include "companion/reach/reach.h"
#include "companion/scan/suggest/value_pattern.h"

/* Well within what PCRE2 compiles. */
#define CONDITIONS_MAX_BYTES 16384

struct field_values {
	struct strings patterns;
	bool open; /* a gap went into one of them */
	bool is_set; /* one is taken to be a vendor's name */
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
		values.is_set |= pattern && *pattern == '@';
		if (pattern)
			strings_add_once(&values.patterns, pattern);
		values.unnamed |= !pattern;
		values.open |= value_is_open(finding, value);
	}
	/* A set cannot stand beside a pattern. */
	values.unnamed |= values.is_set && values.patterns.count > 1;
	return values;
}

static void warn_of_field(struct draft *draft, const char *start,
			  enum field field, const char *end)
{
	strings_add_once(&draft->warnings,
			 memory_join(start, field_name(field), end));
}

static void add_terms(struct terms *terms, enum field field,
		      const struct field_values *values)
{
	const struct strings *patterns = &values->patterns;

	if (!values->unnamed)
		terms_add(terms, field, TEST_EVERY, patterns);
	if (!values->unnamed && patterns->count == 1)
		return;
	for (size_t i = 0; i < patterns->count; i++)
		terms_add_one(terms, field, TEST_SOME, patterns->items[i]);
}

/* Some fields take other values in each run, whatever this command shows. */
static bool add_varying(struct terms *terms, const struct finding *finding,
			enum field field, const struct field_values *values)
{
	bool is_iptables = terms->subject == SUBJECT_IPTABLES;
	struct strings both = { 0 };

	if (field == FIELD_WAIT && strings_have(&values->patterns, "no")) {
		terms_add_one(terms, field, TEST_EVERY, "no|yes");
	} else if (field == FIELD_SPI && values->patterns.count) {
		terms_add_one(terms, field, TEST_EVERY, PATTERN_FOR_ANY);
	} else if (field == FIELD_FAMILY &&
		   (finding->call->is_for_either_family ||
		    (!is_iptables && value_has_open_family(finding)))) {
		strings_add(&both, memory_copy("ipv4"));
		strings_add(&both, memory_copy("ipv6"));
		terms_add(terms, field,
			  is_iptables ? TEST_EVERY : TEST_OPTIONAL, &both);
		strings_free(&both);
	} else {
		return false;
	}
	return true;
}

static void explain_field(struct draft *draft, enum field field,
			  const struct field_values *values)
{
	const char *set = strings_have(&values->patterns, "@interface")
				  ? "interface"
				  : "chain";

	if (values->unnamed)
		warn_of_field(draft, "it does not bound the field ", field,
			      ", whose value no pattern can name");
	else if (values->is_set)
		strings_add_once(
			&draft->assumptions,
			memory_format(
				"the variable in the field %s is a vendor %s",
				field_name(field), set));
	else if (values->open)
		warn_of_field(draft,
			      "it leaves a variable's value open in the field ",
			      field, "; narrow it to the values that occur");
}

/* False if the rule has to name the field, and the command does not say how. */
static bool bound_field(struct draft *draft, const struct finding *finding,
			enum field field, field_set *assumed)
{
	const struct subject_info *info = subject_info(draft->terms.subject);
	struct field_values values = collect_values(finding, field);
	field_set bit = FIELD_BIT(field);
	bool is_blank = values.unnamed ||
			strings_have(&values.patterns, PATTERN_FOR_ANY);

	if (!add_varying(&draft->terms, finding, field, &values)) {
		explain_field(draft, field, &values);
		if (values.patterns.count)
			add_terms(&draft->terms, field, &values);
		else if (!values.unnamed && ((info->plain | info->key) & bit))
			terms_add(&draft->terms, field, TEST_ABSENT,
				  &values.patterns);
	}
	draft->is_open |= values.open;
	*assumed |= values.is_set ? bit : 0;
	strings_free(&values.patterns);
	return !is_blank || (info->plain & bit);
}

/* Returns the fields that it takes to hold a vendor's names. */
static field_set bound_fields(struct draft *draft,
			      const struct finding *finding)
{
	const struct subject_info *info = subject_info(draft->terms.subject);
	/* What the rule is about first, and the caller last. */
	const field_set order[] = { info->key, info->guarded, info->plain,
				    FIELD_BIT(FIELD_CALLER) };
	field_set assumed = 0;
	char *text;

	for (size_t i = 0; i < sizeof(order) / sizeof(*order); i++)
		for (enum field field = FIELD_OP; field < FIELD_COUNT; field++)
			if ((order[i] & FIELD_BIT(field)) && !draft->obstacle &&
			    !bound_field(draft, finding, field, &assumed))
				draft->obstacle = memory_join(
					"its ", field_name(field),
					" is a variable, a wildcard or open to two readings");
	text = terms_text(&draft->terms);
	if (!draft->obstacle && strlen(text) > CONDITIONS_MAX_BYTES)
		draft->obstacle = memory_copy(
			"its values are too long to write as patterns");
	free(text);
	return assumed;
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

/* Only a draft with an open value can cover another that did not merge with it. */
static void find_covers(struct reach *reach, struct draft *const *drafts,
			struct rule_file *const *parsed, size_t count)
{
	for (size_t wide = 0; wide < count; wide++) {
		if (!parsed[wide] || !drafts[wide]->is_open ||
		    drafts[wide]->cover)
			continue;
		for (size_t i = 0; i < count; i++)
			if (i != wide && parsed[i] && !drafts[i]->cover &&
			    terms_have(&drafts[i]->terms, FIELD_CALLER) ==
				    terms_have(&drafts[wide]->terms,
					       FIELD_CALLER) &&
			    coverage_of_rule(&reach->coverage,
					     parsed[wide]->rules,
					     parsed[i]->rules))
				drafts[i]->cover = drafts[wide];
	}
}

void drafts_examine(struct draft *const *drafts, size_t count,
		    struct rule_file *files)
{
	struct rule_file **parsed =
		memory_check(calloc(count + 1, sizeof(struct rule_file *)));
	struct reach reach;

	reach_init(&reach, files, keep_warning, NULL);
	for (size_t i = 0; i < count; i++) {
		char *text = draft_text(drafts[i], 1);

		parsed[i] = rule_file_parse("", text, strlen(text), keep_error,
					    drafts[i]);
		free(text);
		reach.context = drafts[i];
		if (parsed[i])
			reach_of_rule(&reach, parsed[i]->rules);
	}
	find_covers(&reach, drafts, parsed, count);
	reach_free(&reach);
	for (size_t i = 0; i < count; i++)
		rule_file_free(parsed[i]);
	free(parsed);
}

void draft_rule(struct draft *draft, struct rule_file *files,
		const struct finding *finding, bool is_strict)
{
	const struct verdict *verdict = finding->verdict;
	field_set assumed;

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
	draft->terms.subject = verdict->request.subject;
	assumed = bound_fields(draft, finding);
	if (draft->obstacle)
		return;
	warn_of_values(draft, files, finding);
	if (is_strict)
		promise_find_losses(files, &verdict->request,
				    finding->open_fields, assumed,
				    &draft->losses);
}

bool draft_merge(struct draft *draft, const struct draft *other)
{
	if (!terms_merge(&draft->terms, &other->terms))
		return false;
	draft->is_open |= other->is_open;
	strings_merge(&draft->warnings, &other->warnings);
	strings_merge(&draft->assumptions, &other->assumptions);
	strings_merge(&draft->losses, &other->losses);
	return true;
}

char *draft_text(const struct draft *draft, size_t number)
{
	char *terms = terms_text(&draft->terms);
	char *text = memory_format("allow suggested-%zu %s", number, terms);

	free(terms);
	return text;
}

void draft_free(struct draft *draft)
{
	terms_free(&draft->terms);
	free(draft->obstacle);
	strings_free(&draft->warnings);
	strings_free(&draft->assumptions);
	strings_free(&draft->losses);
}
