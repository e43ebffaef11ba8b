/* A line of a case table: shell-quoted words, then perhaps `#` and a remark. */
#ifndef TESTS_SUPPORT_CASE_LINE_H
#define TESTS_SUPPORT_CASE_LINE_H

#include "policy/command.h"

struct case_line {
	size_t count;
	const char *words[COMMAND_MAX_WORDS + 2]; /* NULL after the last */
	char *remark; /* "" if there is none */
};

/* Splits the text in place. False if a quote is open or the words too many. */
bool case_line_split(struct case_line *line, char *text);

/* The command whose tool is the first word. False if that is no tool. */
bool case_line_command(const struct case_line *line, struct command *command);

#endif
