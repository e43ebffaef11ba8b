/*
 * A shell script or an init file as a flat list of steps: its commands, with
 * quotes removed and gaps for what is expanded, and the blocks around them.
 */
#ifndef COMPANION_SCAN_SCRIPT_SCRIPT_H
#define COMPANION_SCAN_SCRIPT_SCRIPT_H

#include <stdbool.h>

#include "companion/memory.h"
#include "policy/command.h"

enum step_kind {
	STEP_COMMAND,
	STEP_BLOCK, /* these three open a block */
	STEP_LOOP,
	STEP_FUNCTION, /* its one word is the name */
	STEP_BRANCH, /* else, or the next case */
	STEP_END
};

enum input {
	INPUT_UNKNOWN, /* inherited, a file, or the output of a block */
	INPUT_DOCUMENT, /* `source` is an index in `documents` */
	INPUT_PIPE /* `source` is the index of the step that writes to it */
};

struct step {
	enum step_kind kind;
	size_t line;
	struct strings words;
	char *label; /* the SELinux context that an init file gives it, or NULL */
	bool conditional; /* after && or || */
	bool redirected; /* it has some input of its own, known or not */
	bool output_used; /* it goes to a pipe, a file or a substitution */
	enum input input;
	size_t source;
};

/* A here-document or here-string. */
struct document {
	char *text;
	size_t line; /* of its first line; 0 for a here-string */
};

/* The name of a wrapper, in a place where it may or may not be run. */
struct mention {
	size_t line;
	enum tool tool;
};

struct script {
	struct step *steps;
	size_t step_count;
	struct document *documents;
	size_t document_count;
	/* Those in text that is no step, such as an array or ${NAME:-TEXT}. */
	struct mention *skipped;
	size_t skipped_count;
	bool block_output_used; /* the same as a step's, for any block */
	/* If set, the steps end before the text does. */
	const char *error;
	size_t error_line;
};

/* `text` starts at `line`, and may hold gaps already. */
void script_read_shell(struct script *script, const char *text, size_t line);

/* Takes the commands of `service`, `exec` and `exec_background`. */
void script_read_rc(struct script *script, const char *text);

/* Notes text that the reader passes over, if it names a wrapper. */
void script_skip(struct script *script, const char *text, size_t length,
		 size_t line);

void script_free(struct script *script);

#endif
