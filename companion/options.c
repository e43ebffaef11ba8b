#include "companion/options.h"

#include <getopt.h>
#include <string.h>

#include "companion/memory.h"

enum {
	OPTION_ADD = 256,
	OPTION_RULES,
	OPTION_JSON,
	OPTION_HELP = 'h'
};

/* An option that only some sub-commands take goes by its TAKES_ bit. */
static const struct option all_options[] = {
	{ "add", required_argument, NULL, OPTION_ADD },
	{ "rules", required_argument, NULL, OPTION_RULES },
	{ "json", no_argument, NULL, OPTION_JSON },
	{ "help", no_argument, NULL, OPTION_HELP },
	{ "caller", required_argument, NULL, TAKES_CALLER },
	{ "suggest", no_argument, NULL, TAKES_SUGGEST },
	{ "strict", no_argument, NULL, TAKES_STRICT },
	{ "as", required_argument, NULL, TAKES_AS },
	{ "baseline", required_argument, NULL, TAKES_BASELINE },
};

#define OPTION_COUNT (sizeof(all_options) / sizeof(*all_options))

static void choose_options(struct option *chosen, unsigned int takes)
{
	for (size_t i = 0; i < OPTION_COUNT; i++)
		if (all_options[i].val > TAKES_COMMAND ||
		    ((unsigned int)all_options[i].val & takes))
			*chosen++ = all_options[i];
}

static bool take(struct options *options, struct strings *added, int option)
{
	switch (option) {
	case OPTION_ADD:
		strings_add(added, memory_copy(optarg));
		return true;
	case OPTION_RULES:
		options->rule_set = optarg;
		return true;
	case OPTION_JSON:
		return options->json = true;
	case TAKES_SUGGEST:
		return options->suggest = true;
	case TAKES_STRICT:
		return options->strict = true;
	case TAKES_CALLER:
		options->caller = optarg;
		return true;
	case TAKES_AS:
		options->as = optarg;
		return true;
	case TAKES_BASELINE:
		options->baseline = optarg;
		return true;
	default:
		return false;
	}
}

enum status options_run(const struct subcommand *subcommand, unsigned int takes,
			int argc, char **argv,
			enum status (*run)(const struct options *options))
{
	const char *letters = takes & TAKES_COMMAND ? "+:h" : ":h";
	struct option chosen[OPTION_COUNT + 1] = { 0 };
	struct options options = { 0 };
	struct strings added = { 0 };
	enum status status = STATUS_ERROR;
	int option;

	choose_options(chosen, takes);
	do
		option = getopt_long(argc, argv, letters, chosen, NULL);
	while (take(&options, &added, option));
	options.operands = argv + optind;
	options.operand_count = (size_t)(argc - optind);

	if (option == OPTION_HELP)
		status = subcommand_help(subcommand);
	else if (option != -1)
		subcommand_bad_option(subcommand, option, argv);
	else if (options.caller && strchr(options.caller, ':'))
		subcommand_misuse(
			subcommand,
			"--caller takes a type, such as netmgrd, not a whole context",
			options.caller);
	else if (options.rule_set && strcmp(options.rule_set, STRICT_SET) != 0)
		subcommand_misuse(subcommand, RULES_MISUSE, options.rule_set);
	else if (ruleset_load(&options.rules, options.rule_set, &added))
		status = run(&options);
	ruleset_free(&options.rules);
	strings_free(&added);
	return status;
}
