#include "companion/scan/suggest/terms.h"

#include <stdlib.h>

#include "companion/ruleset.h"

/* A longer list is harder to review than two rules. */
#define MAX_PATTERNS 16

#define F(name) FIELD_BIT(FIELD_##name)

/* A command has one value of each, so a|b allows no command that has both. */
static const field_set single_fields =
	F(OP) | F(CALLER) | F(FAMILY) | F(TABLE) | F(CHAIN) | F(JUMP) |
	F(GOTO) | F(IN) | F(OUT) | F(TARGET) | F(POSITION) | F(DEV) | F(IIF) |
	F(OIF) | F(PRIORITY) | F(FWMARK) | F(DIRECTION) | F(OBJECT) |
	F(PARENT) | F(HANDLE) | F(KIND) | F(NET_ID) | F(NAME) | F(DESTINATION) |
	F(MTU);

static void add_patterns(struct term *term, const struct strings *patterns)
{
	strings_merge(&term->patterns, patterns);
	strings_sort(&term->patterns);
}

void terms_add(struct terms *terms, enum field field, enum test test,
	       const struct strings *patterns)
{
	struct term *term = APPEND(terms->items, terms->count);

	term->field = field;
	term->test = test;
	add_patterns(term, patterns);
}

void terms_add_one(struct terms *terms, enum field field, enum test test,
		   const char *pattern)
{
	struct strings patterns = { 0 };

	strings_add(&patterns, memory_copy(pattern));
	terms_add(terms, field, test, &patterns);
	strings_free(&patterns);
}

bool terms_have(const struct terms *terms, enum field field)
{
	for (size_t i = 0; i < terms->count; i++)
		if (terms->items[i].field == field)
			return true;
	return false;
}

static size_t count_lacking(const struct term *term, const struct term *other)
{
	size_t count = 0;

	for (size_t i = 0; i < other->patterns.count; i++)
		count += !strings_have(&term->patterns,
				       other->patterns.items[i]);
	return count;
}

/* A set such as @interface cannot stand beside a pattern. */
static bool can_widen(const struct term *term, const struct term *other)
{
	return (single_fields & FIELD_BIT(term->field)) &&
	       term->test == TEST_EVERY && *term->patterns.items[0] != '@' &&
	       *other->patterns.items[0] != '@' &&
	       term->patterns.count + count_lacking(term, other) <=
		       MAX_PATTERNS;
}

bool terms_merge(struct terms *terms, const struct terms *other)
{
	size_t different = 0, at = 0;
	bool covers = true;

	if (terms->subject != other->subject || terms->count != other->count)
		return false;
	for (size_t i = 0; i < terms->count; i++) {
		const struct term *own = &terms->items[i];
		const struct term *its = &other->items[i];

		if (own->field != its->field || own->test != its->test)
			return false;
		if (!count_lacking(own, its) && !count_lacking(its, own))
			continue;
		if (!can_widen(own, its))
			return false;
		covers &= !count_lacking(own, its);
		different++;
		at = i;
	}
	if (!covers && different == 1)
		add_patterns(&terms->items[at], &other->items[at].patterns);
	return covers || different == 1;
}

static void add_term(struct buffer *text, const struct term *term)
{
	struct condition condition = { .field = term->field,
				       .test = term->test };
	struct buffer pattern = { 0 };
	char *words;

	buffer_add(&pattern, "");
	for (size_t i = 0; i < term->patterns.count; i++) {
		buffer_add(&pattern, i ? "|" : "");
		buffer_add(&pattern, term->patterns.items[i]);
	}
	condition.pattern.source = pattern.bytes;
	words = ruleset_condition_text(&condition);
	buffer_add_char(text, ' ');
	buffer_add(text, words);
	free(words);
	free(pattern.bytes);
}

char *terms_text(const struct terms *terms)
{
	struct buffer text = { 0 };

	buffer_add(&text, subject_info(terms->subject)->name);
	for (size_t i = 0; i < terms->count; i++)
		add_term(&text, &terms->items[i]);
	return buffer_take(&text);
}

void terms_free(struct terms *terms)
{
	for (size_t i = 0; i < terms->count; i++)
		strings_free(&terms->items[i].patterns);
	free(terms->items);
}
