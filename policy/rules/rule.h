/* Rule files in memory. netutils-rules(5) has their syntax. */
#ifndef POLICY_RULES_RULE_H
#define POLICY_RULES_RULE_H

#include "policy/rules/pattern.h"
#include "policy/subject.h"
#include "policy/xtables/table.h"

#define RULE_FILE_MAX_BYTES 1048576

/* Both count from 1; the column counts characters. */
struct place {
	unsigned int line;
	unsigned int column;
};

/* This and `enum test` are packed: a call pays for each page of built-in rules. */
enum __attribute__((packed)) name_set {
	SET_NONE,
	SET_INTERFACE,
	SET_CHAIN,
	SET_RESERVED,
	SET_RESERVED_CHAIN,
	SET_MATCH,
	SET_TARGET,
	SET_COUNT
};

/* The word that starts a line of the set. */
const char *name_set_word(enum name_set set);

/* Whether a line of the set takes names away, which a drop-in may not do. */
static inline bool name_set_reserves(enum name_set set)
{
	return set == SET_RESERVED || set == SET_RESERVED_CHAIN;
}

/* A line that adds to a set of names, such as `interface PATTERN`. */
struct name_line {
	enum name_set set;
	struct place place;
	struct pattern pattern;
};

enum __attribute__((packed)) test {
	TEST_EVERY, /* field=P: it is there, and every value matches */
	TEST_OPTIONAL, /* field?=P: every value matches, if there is any */
	TEST_SOME, /* field+=P: some value matches */
	TEST_ABSENT /* !field */
};

struct condition {
	enum field field;
	enum test test;
	enum name_set set; /* as in @interface, in place of a pattern */
	struct place place;
	struct pattern pattern;
};

/* An `allow` line. */
struct rule {
	const char *name;
	const char *about; /* what it allows, in the file's words, or NULL */
	enum subject subject;
	struct place place;
	field_set bounded; /* the fields of its conditions, but for TEST_SOME */
	size_t condition_count;
	struct condition *conditions;
};

enum extension_kind {
	EXTENSION_MATCH,
	EXTENSION_TARGET
};

/* An `extension` line. */
struct extension {
	const char *name;
	enum extension_kind kind;
	struct place place;
	size_t option_count;
	struct iptables_option *options;
};

/*
 * The rules in force are a list of files. A name line or an extension holds for
 * all of them. The order matters only where two declare the same extension.
 * Matching compiles patterns in place, so the list is not const and belongs to
 * one thread.
 */
struct rule_file {
	struct rule_file *next;
	const char *path;
	size_t name_count;
	struct name_line *names;
	size_t rule_count;
	struct rule *rules;
	size_t extension_count;
	struct extension *extensions;
	char *strings; /* what the above point into; NULL if built in */
};

struct rule_error {
	struct place place; /* line 0: the file as a whole */
	char message[256]; /* printable ASCII */
};

typedef void rule_error_fn(void *context, const char *path,
			   const struct rule_error *error);

/*
 * Parses a file's bytes, in any encoding of encoding.h. Reports the first
 * error of each bad line, and then returns NULL: no part of a bad file is used.
 */
struct rule_file *rule_file_parse(const char *path, const char *bytes,
				  size_t size, rule_error_fn *report,
				  void *context);

/* Frees one file from rule_file_parse(), not those after it. NULL is allowed. */
void rule_file_free(struct rule_file *file);

#endif
