/* The options that sub-commands share, and the rules that they put in force. */
#ifndef COMPANION_OPTIONS_H
#define COMPANION_OPTIONS_H

#include <stdbool.h>

#include "companion/ruleset.h"
#include "companion/subcommand.h"

/* What a sub-command takes besides --add, --rules, --json and --help. */
enum {
	TAKES_CALLER = 1,
	TAKES_SUGGEST = 2,
	TAKES_STRICT = 4,
	TAKES_AS = 8,
	TAKES_BASELINE = 16,
	TAKES_COMMAND = 32 /* the first operand ends the options */
};

#define STRICT_SET "strict"
#define RULES_MISUSE "--rules takes only " STRICT_SET "; for a file, use --add"

#define HELP_ADD                                                      \
	"  --add FILE     also use this rule file; may be repeated\n" \
	"  --rules strict use the strict set in place of the built-in rules\n"
#define HELP_CALLER "  --caller TYPE  judge for a caller of this SELinux type\n"
#define HELP_JSON "  --json         print JSON\n"

struct options {
	struct ruleset rules;
	const char *rule_set;
	const char *caller;
	const char *as;
	const char *baseline;
	bool json, suggest, strict;
	char **operands;
	size_t operand_count;
};

/*
 * Reads the options, loads the rules and calls `run`. It does not after --help,
 * bad usage or a bad --add file, which it reports.
 */
enum status options_run(const struct subcommand *subcommand, unsigned int takes,
			int argc, char **argv,
			enum status (*run)(const struct options *options));

#endif
