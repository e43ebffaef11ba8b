/* The narrowest rules that would allow what scan found refused. */
#ifndef COMPANION_SCAN_SUGGEST_SUGGEST_H
#define COMPANION_SCAN_SUGGEST_SUGGEST_H

#include "companion/scan/calls/finding.h"

/* Bounds the memory that a log can take. The rest are only counted. */
#define SUGGESTIONS_MAX 1000

/* All zeros is an empty list. */
struct suggestions {
	struct suggestion *items;
	size_t count;
	size_t bytes; /* no fewer than they take as a rule file */
	size_t left_out; /* commands */
};

/*
 * Adds a refused finding of the file at `path`. Those that differ only in their
 * operation share a rule. `add_on` is a shipped one that allows it, or NULL.
 */
void suggestions_add(struct suggestions *suggestions, struct rule_file *files,
		     const char *path, const struct finding *finding,
		     const char *add_on);

/* After the last one: adds the warnings that depend on the whole rule. */
void suggestions_finish(struct suggestions *suggestions,
			struct rule_file *files);

/* Prints them as a rule file; or writes them as members of the JSON document. */
void suggestions_print(const struct suggestions *suggestions);
void suggestions_json(const struct suggestions *suggestions);

void suggestions_free(struct suggestions *suggestions);

#endif
