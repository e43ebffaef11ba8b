/* A command and its verdict, for people and as JSON. Keys are never shown. */
#ifndef COMPANION_EXPLAIN_H
#define COMPANION_EXPLAIN_H

#include "companion/json.h"
#include "policy/refusal/nearest.h"

enum answer {
	ANSWER_ALLOWED,
	ANSWER_REFUSED,
	ANSWER_UNKNOWN,
	ANSWER_COUNT
};

/* The columns of a word in a printed command. */
struct span {
	size_t start, width;
};

/* Prints "allowed", "refused" or "cannot tell". Returns its width. */
size_t explain_answer(enum answer answer);
struct json_object *explain_answer_json(enum answer answer);

/*
 * "PROGRAM WORD...", to free(). Sets `span` to the place of the word at index
 * `marked`, if there is one and `span` is not NULL.
 */
char *explain_command(const char *program, const struct command *command,
		      size_t marked, struct span *span);

/* Prints the command, with the word at `marked` in colour. Returns its place. */
struct span explain_print_command(const struct command *command, size_t marked);

/* The cause of a refusal, until the next call. */
const char *explain_reason(const struct command *command,
			   const struct verdict *verdict);

/* Prints "NAME (FILE:LINE)" of a rule in the verdict's files. */
void explain_print_rule(const struct verdict *verdict, const struct rule *rule);

/* Whether the value comes from a word that may be a key. */
bool explain_hides(const struct command *command, const struct value *value);

/* Prints the subject and each value, from `indent`, where the line stands. */
void explain_print_request(const struct command *command,
			   const struct request *request, int indent);

/* A record of the answer and the command, and of the verdict unless it is NULL. */
struct json_object *explain_json(enum answer answer,
				 const struct command *command,
				 const struct verdict *verdict);

#endif
