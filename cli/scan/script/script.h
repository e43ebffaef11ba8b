/*
 * A shell script or an init file as a flat list of steps: its commands, with
 * quotes removed and gaps for what is expanded, and the blocks around them.
 */
#ifndef CLI_SCAN_SCRIPT_SCRIPT_H
#define CLI_SCAN_SCRIPT_SCRIPT_H

#include <stdbool.h>

#include "cli/memory.h"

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
	bool conditional; /* after && or || */
	bool redirected; /* it has some input of its own, known or not */
	enum input input;
	size_t source;
};

/* A here-document or here-string. */
struct document {
	char *text;
	size_t line; /* of its first line; 0 for a here-string */
};

struct script {
	struct step *steps;
	size_t step_count;
	struct document *documents;
	size_t document_count;
	/* If set, the steps end before the text does. */
	const char *error;
	size_t error_line;
};

/* `text` starts at `line`, and may hold gaps already. */
void script_read_shell(struct script *script, const char *text, size_t line);

/* Takes the commands of `service`, `exec` and `exec_background`. */
void script_read_rc(struct script *script, const char *text);

void script_free(struct script *script);

#endif
