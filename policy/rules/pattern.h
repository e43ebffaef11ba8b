/* A PCRE2 pattern that matches a value as a whole. */
#ifndef POLICY_RULES_PATTERN_H
#define POLICY_RULES_PATTERN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Most patterns need no engine, and then the call does not page one in. */
enum pattern_shape {
	PATTERN_REGEX,
	PATTERN_WORDS, /* plain words with `|` between */
	PATTERN_ANY /* .* */
};

struct pattern {
	const char *source;
	enum pattern_shape shape;
	const uint8_t *image; /* from pattern_save() at build time, or NULL */
	struct pcre2_real_code_8 *code; /* made at the first match */
};

/* A match that runs out of memory or past its limits has failed. */
enum match {
	MATCH_NO,
	MATCH_YES,
	MATCH_FAILED
};

struct pattern_error {
	size_t offset;
	char message[128];
};

/* Checks and compiles `source`, which must outlive the pattern. */
bool pattern_compile(struct pattern *pattern, const char *source,
		     struct pattern_error *error);
void pattern_free(struct pattern *pattern);

enum match pattern_match(struct pattern *pattern, const char *value);

/*
 * The compiled form of a PATTERN_REGEX, to free(); NULL if memory runs out.
 * A PCRE2 of another version, word size, byte order or link size passes over
 * an image and compiles the source.
 */
uint8_t *pattern_save(const struct pattern *pattern, size_t *size);

#endif
