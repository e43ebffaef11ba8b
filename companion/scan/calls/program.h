/* What the name of a program tells. A path before it is ignored. */
#ifndef COMPANION_SCAN_CALLS_PROGRAM_H
#define COMPANION_SCAN_CALLS_PROGRAM_H

#include <stdbool.h>

#include "policy/command.h"

/* What it does with its words. */
enum role {
	ROLE_NONE,
	ROLE_INSPECTS, /* its words are files, which it neither runs nor passes on */
	ROLE_PRINTS, /* it runs none of its words, but its output may have them */
	ROLE_COPIES, /* it gives a file another name */
	ROLE_RUNS, /* one of its words is a program that it runs */
	ROLE_XARGS,
	ROLE_SU, /* runs a program, or with -c a shell */
	ROLE_SHELL,
	ROLE_EVAL,
	ROLE_TRAP,
	ROLE_DECLARES,
	ROLE_READS, /* its words name variables that it sets */
	ROLE_FOR,
	ROLE_SOURCES
};

enum role program_role(const char *program);

/* Also by the name of one back end, as in iptables-nft-restore. */
bool program_is_tool(const char *program, enum tool *tool);
bool program_is_wrapper(const char *program, enum tool *tool);

/* Whether a wrapper's name is anywhere in the text. The tool may be a guess. */
bool program_mentioned(const char *text, enum tool *tool);

/* Whether a part of `text` between punctuation is a tool's name. */
bool program_suggests_tool(const char *text, enum tool *tool);

/* Whether the option's value is free text, which often has spaces. */
bool program_option_takes_text(const char *option);

/* `names` has a space on both sides of each. */
bool program_name_is_among(const char *names, const char *name);

#endif
