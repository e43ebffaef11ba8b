/* The narrowest rules that would allow what scan found refused. */
#ifndef COMPANION_SCAN_SUGGEST_SUGGEST_H
#define COMPANION_SCAN_SUGGEST_SUGGEST_H

#include "companion/scan/calls/sink.h"
#include "companion/scan/report/add_ons.h"
#include "companion/scan/suggest/draft.h"

/* Bounds the memory that a log can take. The rest are only counted. */
#define SUGGESTIONS_MAX 1000
#define SUGGESTION_MAX_EXAMPLES 4

struct suggestion {
	char *path; /* of the first command that asks for it */
	size_t line;
	size_t commands;
	struct strings examples; /* "PLACE: COMMAND" for the first of them */
	struct strings shown; /* those commands alone */
	bool has_others; /* there are more commands, and they differ */
	add_on_set add_ons; /* those that allow them all */
	const char *add_on; /* the one to name, or NULL */
	char *name_line; /* a line that it has in place of a draft, or NULL */
	struct draft draft;
	size_t bytes; /* its share of the list's */
};

/* All zeros is an empty list. */
struct suggestions {
	bool is_strict; /* the rules in force are the strict ones */
	bool needs_callers; /* the image has a policy, so no rule may be for all */

	/* The rest is its own. */
	struct suggestion *items;
	size_t count;
	size_t bytes; /* no fewer than they take as a rule file */
	size_t left_out; /* commands */
};

/*
 * Adds a refused finding of the file at `path`. `add_ons` would each allow it.
 * With `is_by_name`, its caller is known only from the file's name in another.
 */
void suggestions_add(struct suggestions *suggestions, struct rule_file *files,
		     const char *path, const struct finding *finding,
		     add_on_set add_ons, bool is_by_name);

/* Adds the event's line, and puts a file with it at the head of `files`. */
void suggestions_add_line(struct suggestions *suggestions,
			  struct rule_file **files, const char *path,
			  const struct event *event);

/* After the last one. `add_ons` is what all the refused commands would use. */
void suggestions_finish(struct suggestions *suggestions,
			struct rule_file *files,
			const struct add_on_use *add_ons);

void suggestions_free(struct suggestions *suggestions);

/* print.c: prints them as a rule file; or writes them as members of the JSON document. */
void suggestions_print(const struct suggestions *suggestions);
void suggestions_json(const struct suggestions *suggestions);

#endif
