/* netutils-policy: the wrapper's companion, for bringing up a device. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "companion/audit/audit.h"
#include "companion/check.h"
#include "companion/conform/conform.h"
#include "companion/fields/fields.h"
#include "companion/lint/lint.h"
#include "companion/list.h"
#include "companion/scan/scan.h"
#include "companion/subcommand.h"
#include "companion/terminal.h"

static enum status help_run(int argc, char **argv);

static const struct subcommand help_subcommand = {
	.name = "help",
	.arguments = "[COMMAND]",
	.summary = "Show a command's options, with an example",
	.help = "Example:\n  " PROGRAM " help scan\n",
	.run = help_run,
};

static const struct subcommand *const subcommands[] = {
	&check_subcommand,   &scan_subcommand, &list_subcommand,
	&fields_subcommand,  &lint_subcommand, &audit_subcommand,
	&conform_subcommand, &help_subcommand, NULL,
};

static void usage(FILE *stream)
{
	fputs("usage: " PROGRAM " COMMAND [ARGUMENT]...\n"
	      "       " PROGRAM " --version\n\nCommands:\n",
	      stream);
	for (size_t i = 0; subcommands[i]; i++)
		fprintf(stream, "  %-8s %s\n", subcommands[i]->name,
			subcommands[i]->summary);
	fputs("\nExample:\n  " PROGRAM
	      " check -- iptables -w -A INPUT -i rmnet_data0 -j DROP\n",
	      stream);
}

static const struct subcommand *find(const char *name)
{
	if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0)
		return &help_subcommand;
	for (size_t i = 0; subcommands[i]; i++)
		if (strcmp(name, subcommands[i]->name) == 0)
			return subcommands[i];
	terminal_error(name, "no such command");
	usage(stderr);
	return NULL;
}

static enum status help_run(int argc, char **argv)
{
	const struct subcommand *subcommand;

	if (argc < 2) {
		usage(stdout);
		return STATUS_OK;
	}
	subcommand = find(argv[1]);
	return subcommand ? subcommand_help(subcommand) : STATUS_ERROR;
}

static enum status dispatch(int argc, char **argv)
{
	const struct subcommand *subcommand;

	if (argc < 2) {
		usage(stderr);
		return STATUS_ERROR;
	}
	if (strcmp(argv[1], "--version") == 0) {
		puts(PROGRAM " " VERSION);
		return STATUS_OK;
	}
	subcommand = find(argv[1]);
	return subcommand ? subcommand->run(argc - 1, argv + 1) : STATUS_ERROR;
}

int main(int argc, char **argv)
{
	enum status status = dispatch(argc, argv);

	if (fflush(stdout) != 0 || ferror(stdout)) {
		terminal_error("cannot write the output", strerror(errno));
		return STATUS_ERROR;
	}
	return (int)status;
}
