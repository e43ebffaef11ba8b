/* A rule's conditions while it is drafted. */
#ifndef COMPANION_SCAN_SUGGEST_TERMS_H
#define COMPANION_SCAN_SUGGEST_TERMS_H

#include "companion/memory.h"
#include "policy/rules/rule.h"

struct term {
	enum field field;
	enum test test;
	struct strings patterns; /* a value has to match one; they are sorted */
};

struct terms {
	enum subject subject;
	struct term *items;
	size_t count;
};

/* Copies the patterns. */
void terms_add(struct terms *terms, enum field field, enum test test,
	       const struct strings *patterns);
void terms_add_one(struct terms *terms, enum field field, enum test test,
		   const char *pattern);

bool terms_have(const struct terms *terms, enum field field);

/* Widens the first to allow both, if one rule can do so and allow nothing more. */
bool terms_merge(struct terms *terms, const struct terms *other);

/* The subject and the conditions, as a rule file has them. The text is to free(). */
char *terms_text(const struct terms *terms);

void terms_free(struct terms *terms);

#endif
