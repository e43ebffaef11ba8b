#include "cli/scan/draft.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/platform.h"
#include "policy/rules/names.h"

#define LAST_OEM_NETWORK 50
/* Android's local_network, legacy_network and legacy_system. */
#define FIRST_FIXED_TABLE 97
#define LAST_FIXED_TABLE 99
/* Well within what PCRE2 compiles. */
#define CONDITIONS_MAX_BYTES 16384

/* A pattern, as one word of a rule file, that matches only `text`. */
static char *literal(const char *text)
{
	struct buffer pattern = { 0 };

	if (!*text)
		buffer_add(&pattern, "()");
	for (; *text; text++) {
		unsigned char c = (unsigned char)*text;
		char code[5];

		if (c <= ' ' || c > '~' || strchr("\"#\\", c)) {
			snprintf(code, sizeof(code), "\\x%02x", c);
			buffer_add(&pattern, code);
			continue;
		}
		if (strchr("^$.|?*+()[]{}@", c))
			buffer_add_char(&pattern, '\\');
		buffer_add_char(&pattern, *text);
	}
	return buffer_take(&pattern);
}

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

/* False if the field has a value that no pattern can stand for. */
static bool collect_values(const struct finding *finding, enum field field,
			   struct strings *patterns)
{
	const struct request *request = &finding->verdict->request;

	for (size_t i = 0; i < request->count; i++) {
		const struct value *value = &request->values[i];

		if (value->field != field)
			continue;
		if (value->caveat || explain_hides(&finding->command, value))
			return false;
		strings_add_once(patterns, literal(value->text));
	}
	return !(finding->open_fields & FIELD_BIT(field));
}

/* False if the rule would have to name the field, and cannot. */
static bool bound_field(struct draft *draft, struct buffer *text,
			const struct finding *finding, enum field field)
{
	const struct subject_info *info = subject_info(draft->subject);
	field_set bit = FIELD_BIT(field);
	struct strings patterns = { 0 };
	bool bounded = collect_values(finding, field, &patterns);

	if (!bounded && (info->plain & bit)) {
		strings_add_once(
			&draft->warnings,
			memory_join("it does not bound the field ",
				    field_name(field),
				    ", whose value no pattern can name"));
	} else if (!patterns.count && ((info->plain | info->key) & bit)) {
		buffer_add(text, " !");
		buffer_add(text, field_name(field));
	} else if (field == FIELD_WAIT && strings_have(&patterns, "no")) {
		buffer_add(text, " wait=no|yes");
	} else if (patterns.count) {
		add_condition(text, field, "=", patterns.items, patterns.count);
		for (size_t i = 0; patterns.count > 1 && i < patterns.count;
		     i++)
			add_condition(text, field, "+=", &patterns.items[i], 1);
	}
	strings_free(&patterns);
	return bounded || (info->plain & bit);
}

static void bound_fields(struct draft *draft, const struct finding *finding)
{
	const struct subject_info *info = subject_info(draft->subject);
	/* What the rule is about first, and the caller last. */
	const field_set order[] = { info->key, info->guarded, info->plain,
				    FIELD_BIT(FIELD_CALLER) };
	struct buffer text = { 0 };

	collect_values(finding, FIELD_OP, &draft->ops);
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

static const char *reach_of_name(struct rule_file *files, enum subject subject,
				 const struct value *value)
{
	const struct subject_info *info = subject_info(subject);
	field_set bit = FIELD_BIT(value->field);

	if (info->interfaces & bit) {
		if (names_match(files, SET_RESERVED, value->text) != MATCH_NO)
			return "it reaches the platform's interface ";
		if (names_match(files, SET_INTERFACE, value->text) != MATCH_YES)
			return "make sure that you own the interface ";
	} else if (info->chains & bit) {
		if (platform_owns_chain(value->text))
			return "it reaches the platform's chain ";
		if (names_match(files, SET_CHAIN, value->text) != MATCH_YES)
			return "make sure that you own the chain ";
	}
	return NULL;
}

/* netd numbers its other tables by interface, so any number may be one. */
static const char *reach_of_table(const char *table)
{
	char *end;
	unsigned long number = strtoul(table, &end, 10);

	if (*end || (number >= FIRST_FIXED_TABLE && number <= LAST_FIXED_TABLE))
		return "it reaches the platform's routing table ";
	return "make sure that you own the routing table ";
}

static const char *reach_of_value(enum subject subject,
				  const struct value *value)
{
	if (value->field == FIELD_NET_ID &&
	    strtoul(value->text, NULL, 10) > LAST_OEM_NETWORK)
		return "it reaches the platform's network ";
	if (value->field == FIELD_TABLE && subject == SUBJECT_IP_ROUTE)
		return reach_of_table(value->text);
	if (value->field == FIELD_OP && subject == SUBJECT_IP_RULE)
		return "it reaches the platform's routing rules, with ";
	if (value->field == FIELD_OP && subject == SUBJECT_NDC_OTHER)
		return "it reaches the platform's settings, with ndc ";
	return NULL;
}

static void warn_of_reach(struct draft *draft, struct rule_file *files,
			  const struct finding *finding)
{
	const struct request *request = &finding->verdict->request;
	const struct subject_info *info = subject_info(request->subject);
	field_set unnamed = info->key & ~request->present;

	if (unnamed & info->interfaces)
		strings_add_once(
			&draft->warnings,
			memory_copy(
				"it names no interface, so it reaches the platform's"));
	if (unnamed & info->chains)
		strings_add_once(
			&draft->warnings,
			memory_copy(
				"it names no chain, so it reaches all of the platform's"));
	for (size_t i = 0; i < request->count; i++) {
		const struct value *value = &request->values[i];
		const char *reach;

		if ((finding->open_fields & FIELD_BIT(value->field)) ||
		    explain_hides(&finding->command, value))
			continue;
		if (value->caveat)
			reach = info->interfaces & FIELD_BIT(value->field)
					? "it reaches the platform's interfaces, by negating or widening "
					: NULL;
		else
			reach = reach_of_name(files, request->subject, value);
		if (!reach)
			reach = reach_of_value(request->subject, value);
		if (reach)
			strings_add_once(&draft->warnings,
					 memory_join(reach, value->text, ""));
	}
}

void draft_rule(struct draft *draft, struct rule_file *files,
		const struct finding *finding)
{
	const struct verdict *verdict = finding->verdict;

	*draft = (struct draft){ 0 };
	if (verdict->request.fault) {
		enum fault_kind kind = verdict->request.fault_kind;

		draft->needs_extension = kind == FAULT_UNKNOWN_MATCH ||
					 kind == FAULT_UNKNOWN_TARGET;
		draft->obstacle =
			memory_copy(explain_reason(&finding->command, verdict));
		return;
	}
	draft->subject = verdict->request.subject;
	bound_fields(draft, finding);
	if (draft->conditions)
		warn_of_reach(draft, files, finding);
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
