#include "daemon/server/options.h"

#include <getopt.h>
#include <string.h>

#include "base/array.h"
#include "daemon/server/log.h"

/* Above every character, so that no option's value is getopt's `?`. */
#define FIRST_VALUE 256
#define NAME_COLUMNS 22

/* Counts through the options of all features. NULL if none has that index. */
static const struct feature_option *option_at(
	const struct feature *const *features, int index)
{
	for (; *features; features++)
		for (const struct feature_option *option = (*features)->options;
		     option && option->name; option++)
			if (!index--)
				return option;
	return NULL;
}

const struct feature_option *options_find(const struct feature *const *features,
					  const char *name)
{
	const struct feature_option *option;

	for (int i = 0; (option = option_at(features, i)); i++)
		if (!strcmp(option->name, name))
			break;
	return option;
}

void options_print_usage(const struct feature *const *features, FILE *to)
{
	const struct feature_option *option;

	fputs("usage: netutilsd [OPTION]...\n", to);
	for (int i = 0; (option = option_at(features, i)); i++)
		fprintf(to, "  --%s %-*s %s\n", option->name,
			NAME_COLUMNS - (int)strlen(option->name),
			option->argument ? option->argument : "", option->help);
}

/* These were unique in a release, and later options start with them too. */
static const char *released_abbreviation(const char *name)
{
	if (!strcmp(name, "cgroup"))
		return "c";
	return strcmp(name, "platform-uid") ? NULL : "p";
}

/* The values differ, or getopt would take --s for the first of its meanings. */
static struct array make_table(const struct feature *const *features)
{
	struct array table = ARRAY_OF(struct option);
	const struct feature_option *option;

	for (int i = 0; (option = option_at(features, i)); i++) {
		struct option row = { .name = option->name,
				      .val = FIRST_VALUE + i };

		if (option->argument)
			row.has_arg = required_argument;
		array_add(&table, &row);
		row.name = released_abbreviation(option->name);
		if (row.name)
			array_add(&table, &row);
	}
	array_add(&table, &(struct option){ 0 });
	return table;
}

static bool set_each(const struct feature *const *features,
		     const struct option *table, int argc, char **argv)
{
	const struct feature_option *option;
	int found;

	do {
		found = getopt_long(argc, argv, "", table, NULL);
		option = option_at(features, found - FIRST_VALUE);
		if (option && !option->set(optarg))
			return false;
	} while (option);
	if (found < 0 && optind == argc)
		return true;
	options_print_usage(features, stderr);
	return false;
}

bool options_parse(const struct feature *const *features, int argc, char **argv)
{
	struct array table = make_table(features);
	bool fine = false;

	if (table.failed)
		log_line("out of memory");
	else
		fine = set_each(features, table.items, argc, argv);
	array_free(&table);
	return fine;
}
