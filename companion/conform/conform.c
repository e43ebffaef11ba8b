#include "companion/conform/conform.h"

#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "companion/conform/behaviour.h"
#include "companion/conform/image.h"
#include "companion/conform/policy.h"
#include "companion/conform/sandbox.h"
#include "companion/memory.h"
#include "companion/options.h"
#include "companion/terminal.h"

enum setting {
	IMAGE,
	BINDIR,
	FILE_CONTEXTS,
	POLICY,
	VENDOR,
	TOOL_TYPE,
	BEHAVIOUR,
	STRICT,
	RULES,
	JSON,
	HELP,
	SETTING_COUNT
};

static const struct option options[] = {
	[IMAGE] = { "image", required_argument, NULL, IMAGE },
	[BINDIR] = { "bindir", required_argument, NULL, BINDIR },
	[FILE_CONTEXTS] = { "file-contexts", required_argument, NULL,
			    FILE_CONTEXTS },
	[POLICY] = { "policy", required_argument, NULL, POLICY },
	[VENDOR] = { "vendor", required_argument, NULL, VENDOR },
	[TOOL_TYPE] = { "tool-type", required_argument, NULL, TOOL_TYPE },
	[BEHAVIOUR] = { "behaviour", required_argument, NULL, BEHAVIOUR },
	[STRICT] = { "strict", no_argument, NULL, STRICT },
	[RULES] = { "rules", required_argument, NULL, RULES },
	[JSON] = { "json", no_argument, NULL, JSON },
	[HELP] = { "help", no_argument, NULL, HELP },
	[SETTING_COUNT] = { "behavior", required_argument, NULL, BEHAVIOUR },
	{ 0 },
};

/* An option that would be ignored without another is an error. */
static const struct {
	enum setting option, needs;
} dependencies[] = {
	{ BINDIR, IMAGE },     { FILE_CONTEXTS, IMAGE }, { VENDOR, POLICY },
	{ TOOL_TYPE, POLICY }, { STRICT, BEHAVIOUR },	 { RULES, BEHAVIOUR },
};

struct settings {
	const char *given[SETTING_COUNT]; /* the argument, "" or NULL */
	struct conform_names names;
};

static enum status misuse(const char *problem, const char *word)
{
	return subcommand_misuse(&conform_subcommand, problem, word);
}

static enum status read_options(struct settings *settings, int argc,
				char **argv)
{
	const char **vendor = settings->names.vendors;
	const char **tool = settings->names.tools;
	int option;

	while ((option = getopt_long(argc, argv, ":h", options, NULL)) != -1) {
		if (option == 'h')
			option = HELP;
		if (option >= SETTING_COUNT)
			return subcommand_bad_option(&conform_subcommand,
						     option, argv);
		if (option == VENDOR)
			*vendor++ = optarg;
		else if (option == TOOL_TYPE)
			*tool++ = optarg;
		else if (settings->given[option] && optarg)
			return misuse("may be given only once",
				      options[option].name);
		settings->given[option] = optarg ? optarg : "";
	}
	return optind < argc ? misuse("not an option", argv[optind])
			     : STATUS_OK;
}

static enum status check_options(const char *const *given)
{
	for (size_t i = 0; i < sizeof(dependencies) / sizeof(*dependencies);
	     i++) {
		char problem[64];

		if (!given[dependencies[i].option] ||
		    given[dependencies[i].needs])
			continue;
		snprintf(problem, sizeof(problem), "--%s needs --%s",
			 options[dependencies[i].option].name,
			 options[dependencies[i].needs].name);
		return misuse(problem, NULL);
	}
	if (given[RULES] && strcmp(given[RULES], STRICT_SET) != 0)
		return misuse("--rules takes only " STRICT_SET, given[RULES]);
	if (!given[IMAGE] && !given[POLICY] && !given[BEHAVIOUR])
		return misuse("give --image, --policy or --behaviour", NULL);
	return STATUS_OK;
}

/* What runs the implementation comes last, as the sandbox cannot be left. */
static bool check_in_sandbox(struct conformance *report,
			     const char *const *given, int image_folder)
{
	const char *failed_step;
	char reason[128];
	int folder = -1;

	if (given[BEHAVIOUR]) {
		folder = open(given[BEHAVIOUR],
			      O_PATH | O_DIRECTORY | O_CLOEXEC);
		if (folder < 0) {
			terminal_error(given[BEHAVIOUR], strerror(errno));
			return false;
		}
	}
	failed_step = conform_sandbox_enter();
	if (failed_step)
		snprintf(reason, sizeof(reason), "%s: %s", failed_step,
			 strerror(errno));
	if (given[IMAGE])
		conform_direct_run(report, image_folder,
				   failed_step ? reason : NULL);
	if (folder < 0)
		return true;
	if (failed_step)
		terminal_error("no command was run", reason);
	else
		conform_behaviour(report, folder, given[STRICT], given[RULES]);
	close(folder);
	return !failed_step;
}

static bool check_all(struct conformance *report,
		      const struct settings *settings)
{
	const char *const *given = settings->given;
	int image_folder = -1;
	struct tree tree = { 0 };
	bool answered = true;

	if (given[POLICY] &&
	    !conform_policy(report, given[POLICY], &settings->names))
		return false;
	if (!given[IMAGE] && !given[BEHAVIOUR])
		return true;
	if (given[IMAGE]) {
		answered = tree_open(&tree, given[IMAGE], given[FILE_CONTEXTS]);
		if (answered)
			image_folder =
				conform_image(report, &tree, given[BINDIR]);
	}
	answered = answered && check_in_sandbox(report, given, image_folder);
	if (image_folder >= 0)
		close(image_folder);
	tree_close(&tree);
	return answered;
}

static enum status status_of(const struct conformance *report)
{
	if (conform_failed(report))
		return STATUS_FAILED;
	if (!report->gap)
		return STATUS_OK;
	terminal_error("it could not be checked", report->gap);
	return STATUS_ERROR;
}

static enum status judge(const struct settings *settings)
{
	struct conformance report = { 0 };
	enum status status = check_options(settings->given);

	if (status == STATUS_OK && check_all(&report, settings)) {
		if (settings->given[JSON])
			conform_print_json(&report);
		else
			conform_print_tap(&report);
		status = status_of(&report);
	} else {
		status = STATUS_ERROR;
	}
	conform_report_free(&report);
	return status;
}

static enum status conform_run(int argc, char **argv)
{
	const char **lists =
		memory_check(calloc(2 * (size_t)argc, sizeof(*lists)));
	struct settings settings = { 0 };
	enum status status;

	settings.names = (struct conform_names){ lists, lists + argc };
	status = read_options(&settings, argc, argv);
	if (status == STATUS_OK)
		status = settings.given[HELP]
				 ? subcommand_help(&conform_subcommand)
				 : judge(&settings);
	free(lists);
	return status;
}

const struct subcommand conform_subcommand = {
	.name = "conform",
	.arguments =
		"[--image ROOT] [--policy FILE] [--behaviour FOLDER] [OPTION]...",
	.summary =
		"Check any implementation's image, SELinux policy and behaviour",
	.help = "  --image ROOT          a system, as a folder, an image or a zip; its wrapper is run\n"
		"  --bindir PATH         the wrapper's folder on the device, if unusual\n"
		"  --file-contexts FILE  take the image's labels from FILE\n"
		"  --policy FILE         a compiled SELinux policy\n"
		"  --vendor NAME         one more vendor domain or attribute\n"
		"  --tool-type NAME      one more type or attribute of the real tools\n"
		"  --behaviour FOLDER    send commands through the symlinks in FOLDER, in a\n"
		"                        throw-away network namespace that reaches no netd\n"
		"  --strict              also require what Android's own wrapper does not do\n"
		"  --rules strict        require the boundary of the strict rules; implies --strict\n"
		"  --json                print JSON instead of TAP\n"
		"\nExit status: 0 it conforms, 1 it does not, 2 it could not be checked.\n"
		"\nExample:\n"
		"  adb pull /sys/fs/selinux/policy\n"
		"  " PROGRAM
		" conform --policy policy --image unpacked/system\n",
	.run = conform_run,
};
