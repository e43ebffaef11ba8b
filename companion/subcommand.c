#include "companion/subcommand.h"

#include <getopt.h>
#include <stdbool.h>
#include <stdio.h>

#include "companion/terminal.h"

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

enum status subcommand_bad_option(const struct subcommand *subcommand,
				  int option, char **argv)
{
	/* Within a cluster of letters, optind has not yet moved on. */
	char letter[] = { '-', (char)optopt, '\0' };
	bool is_letter = optopt > ' ' && optopt <= '~';
	const char *word = argv[optind - 1];

	if (option == ':')
		return subcommand_misuse(subcommand, "needs a value", word);
	return subcommand_misuse(subcommand, "no such option",
				 is_letter ? letter : word);
}
