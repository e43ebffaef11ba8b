/* Makes a configuration of the command line, and checks it as a whole. */
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/config/data_plan.h"
#include "daemon/config/options.h"
#include "daemon/facts/fact.h"
#include "daemon/kernel/kernel.h"
#include "load/config.h"

/* Above every character, so that no option's value is getopt's `?`. */
#define FIRST_VALUE 256
#define NAME_COLUMNS 22
#define NOBODY 65534

bool refuse(struct loading *loading, const char *format, ...)
{
	char why[PROBLEM_BYTES / 2];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(why, sizeof(why), format, arguments);
	va_end(arguments);
	text_add_printable(loading->problem, loading->place);
	text_add_printable(loading->problem, loading->option);
	text_add_printable(loading->problem, why);
	return false;
}

bool option_set(struct loading *loading, const struct option_row *row,
		const char *value)
{
	char *member = (char *)loading->config + row->member;
	bool is_on = value != NULL, fine = true;

	if (row->set) {
		snprintf(loading->option, sizeof(loading->option),
			 "--%s %.160s%s: ", row->name, value,
			 strlen(value) > 160 ? "..." : "");
		fine = row->set(loading, value);
		*loading->option = '\0';
	} else {
		memcpy(member, row->argument ? (void *)&value : &is_on,
		       row->size);
	}
	return fine;
}

void config_print_usage(FILE *to)
{
	fputs("usage: netutilsd [OPTION]...\n", to);
	for (const struct option_row *row = option_rows; row->name; row++)
		fprintf(to, "  --%s %-*s %s\n", row->name,
			NAME_COLUMNS - (int)strlen(row->name),
			row->argument ? row->argument : "", row->help);
}

static bool set_each(struct loading *loading, const struct option *table,
		     int argc, char **argv)
{
	int found;

	optind = opterr = 0;
	while ((found = getopt_long(argc, argv, "+:", table, NULL)) >=
	       FIRST_VALUE)
		if (!option_set(loading, &option_rows[found - FIRST_VALUE],
				optarg ? optarg : ""))
			return false;
	if (found == ':')
		return refuse(loading,
			      "%s needs a value; --help shows the usage",
			      argv[optind - 1]);
	if (found < 0 && optind == argc)
		return true;
	/* getopt stays on a word that it has not finished. */
	if (found >= 0 && (!optopt || optopt >= FIRST_VALUE || optind == argc))
		optind--;
	return refuse(
		loading,
		"'%s' is not an option, or is short for several; --help shows the usage",
		argv[optind]);
}

/* The values differ, or getopt would take --s for the first of its meanings. */
static bool read_arguments(struct loading *loading, int argc, char **argv)
{
	struct array table = ARRAY_OF(struct option);
	bool fine;

	for (int i = 0; option_rows[i].name; i++)
		array_add(&table, &(struct option){ option_rows[i].name,
						    option_rows[i].argument
							    ? required_argument
							    : no_argument,
						    NULL, FIRST_VALUE + i });
	array_add(&table, &(struct option){ 0 });
	fine = table.failed ? refuse(loading, "out of memory")
			    : set_each(loading, table.items, argc, argv);
	array_free(&table);
	return fine;
}

static bool differs(const struct option_row *row, const struct config *a,
		    const struct config *b)
{
	const void *left = (const char *)a + row->member,
		   *right = (const char *)b + row->member;
	const char *const *left_text = left, *const *right_text = right;

	if (row->argument && !row->set && *left_text && *right_text)
		return strcmp(*left_text, *right_text) != 0;
	return memcmp(left, right, row->size) != 0;
}

static bool check_whole(struct loading *loading)
{
	const struct config *config = loading->config;

	if (config->platform_uids.failed || config->uplinks.failed ||
	    config->shares.failed || config->costs.failed ||
	    config->plans.failed || config->dns.failed ||
	    config->vpn_facts.failed)
		return refuse(loading, "out of memory");
	for (const struct option_row *row = option_rows;
	     loading->old && row->name; row++)
		if (row->flags & FIXED_AT_START &&
		    differs(row, config, loading->old))
			return refuse(
				loading,
				"--%s cannot change while the daemon runs; restart it",
				row->name);
	if (config->usage && !config->cgroup)
		return refuse(loading,
			      "--usage keeps what --cgroup counts; give both");
	if (config->plans.count && !config->usage)
		return refuse(
			loading,
			"--plan needs the history that --usage keeps; give both");
	if (config->cgroup && !kernel_can_count)
		return refuse(
			loading,
			"this netutilsd was built without traffic accounting; --cgroup needs a build with clang, libbpf, SQLite and TRAFFIC=yes");
	return true;
}

struct config *config_load(int argc, char **argv, const struct config *old,
			   struct text *problem)
{
	struct loading loading = { malloc(sizeof(struct config)), old, problem,
				   "", "" };

	if (!loading.config) {
		refuse(&loading, "out of memory");
		return NULL;
	}
	*loading.config = (struct config){
		.socket = config_netd_socket,
		.bpffs = "/sys/fs/bpf",
		.group = (gid_t)-1,
		.helpers = { .uid = NOBODY, .gid = NOBODY },
		.probe_seconds = 30,
		.usage_seconds = 900,
		.first_app_uid = 1000,
		.platform_uids = ARRAY_OF(uint32_t),
		.uplinks = ARRAY_OF(char[IF_NAMESIZE]),
		.shares = ARRAY_OF(char[IF_NAMESIZE]),
		.costs = ARRAY_OF(struct cost),
		.plans = ARRAY_OF(struct data_plan),
		.dns = ARRAY_OF(struct path),
		.vpn_facts = ARRAY_OF(struct fact),
		.files = ARRAY_OF(struct config_file),
	};
	if (read_arguments(&loading, argc, argv) && check_whole(&loading))
		return loading.config;
	config_free(loading.config);
	return NULL;
}

void config_free(struct config *config)
{
	if (!config)
		return;
	for_each_item(struct config_file, file, &config->files)
		free(file->text);
	array_free(&config->files);
	array_free(&config->platform_uids);
	array_free(&config->uplinks);
	array_free(&config->shares);
	array_free(&config->costs);
	array_free(&config->plans);
	array_free(&config->dns);
	array_free(&config->vpn_facts);
	free(config);
}
