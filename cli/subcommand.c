#include "cli/subcommand.h"

#include <stdio.h>

#include "cli/terminal.h"

enum status subcommand_help(const struct subcommand *subcommand)
{
	printf("usage: " PROGRAM " %s %s\n\n%s.\n\n%s", subcommand->name,
	       subcommand->arguments, subcommand->summary, subcommand->help);
	return STATUS_OK;
}

enum status subcommand_misuse(const struct subcommand *subcommand,
			      const char *problem, const char *word)
{
	terminal_error(word, problem);
	fprintf(stderr, "usage: " PROGRAM " %s %s\n", subcommand->name,
		subcommand->arguments);
	return STATUS_ERROR;
}
