/* netutilsctl: the platform's client of netutilsd. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/client/ctl/ctl.h"
#include "daemon/client/ctl/help.h"

static const char *socket_path;

const char *ctl_socket_path(void)
{
	return socket_path;
}

static void print_broadcast(void *context, int code, const char *text)
{
	(void)context;
	printf("%d %s\n", code, text);
}

static int monitor(int argc, char **argv)
{
	struct netutils *daemon;

	(void)argv;
	if (argc > 1)
		return ctl_usage();
	daemon = ctl_open(NETUTILS_CONTROL);
	if (!daemon)
		return CTL_NO_DAEMON;
	puts("[Connected to Netd]");
	while (!fflush(stdout) &&
	       netutils_listen(daemon, print_broadcast, NULL) >= 0)
		continue;
	warn("monitor");
	netutils_close(daemon);
	return CTL_NO_DAEMON;
}

/* What netutilsctl does itself. Any other words go to the daemon. */
static const struct subcommand {
	const char *name;
	const char *arguments;
	const char *options; /* for completion, one a line */
	int (*run)(int argc, char **argv);
} subcommands[] = {
	{ "status", "[--json]", "--json\n", ctl_status },
	{ "run", "[--network ID] -- COMMAND...", "--network\n--\n", ctl_run },
	{ "monitor", "", "", monitor },
	{ "lease", "INTERFACE CLIENT [DOMAINS SERVER...]", "", ctl_lease },
	{ "traffic", "[--json] [--watch[=SECONDS]] [--uid UID | --interfaces]",
	  "--interfaces\n--json\n--uid\n--watch\n", ctl_traffic },
	{ "usage",
	  "[--json] [--period PERIOD] [--by SPAN] [--uid UID | --interfaces | --clients | --plans]",
	  "--by\n--clients\n--interfaces\n--json\n--period\n--plans\n--uid\n",
	  ctl_history },
	{ 0 },
};

static const struct subcommand *find_subcommand(const char *name)
{
	for (const struct subcommand *each = subcommands; each->name; each++)
		if (!strcmp(name, each->name))
			return each;
	return NULL;
}

static void print_usage(FILE *to)
{
	fputs("usage: netutilsctl [--socket PATH] COMMAND\n", to);
	for (const struct subcommand *each = subcommands; each->name; each++)
		fprintf(to, "       netutilsctl [--socket PATH] %s%s%s\n",
			each->name, *each->arguments ? " " : "",
			each->arguments);
	fputs("       netutilsctl --help|--version\n", to);
}

enum ctl_status ctl_usage(void)
{
	print_usage(stderr);
	return CTL_USAGE;
}

static void print_help(void)
{
	print_usage(stdout);
	puts("\nThe daemon's commands:");
	help_print_commands(stdout);
	puts("\nAn ID is a number, local, oemN or handleH. A PERMISSION is NETWORK or SYSTEM.\n"
	     "A CHAIN is dozable, powersave, standby or datasaver. A SIZE is bytes, or like 1.5GB.\n"
	     "A PERIOD is all, month, today, hour, 2026-12, 2026-12-25, 2026-12-25T03 or FIRST..LAST.\n"
	     "A SPAN is all, month, day or hour. See netutilsctl(8).");
}

/* `usage` passes the values of these options on to `usage rows`. */
static bool complete_value(const char *option)
{
	static const char *const request[] = { "usage", "rows", "all" };

	if (!strcmp(option, "--period"))
		help_print_next_words(request, 2, stdout);
	else if (!strcmp(option, "--by"))
		help_print_next_words(request, 3, stdout);
	else
		return false;
	return true;
}

/* Prints the words that may follow these. It needs no daemon. */
static void complete(char **words, size_t count)
{
	const struct subcommand *own = count ? find_subcommand(words[0]) : NULL;

	if (own && own->run == ctl_history && complete_value(words[count - 1]))
		return;
	if (!count) {
		for (const struct subcommand *each = subcommands; each->name;
		     each++)
			puts(each->name);
		puts("--help\n--socket\n--version");
	} else if (own && (count == 1 || words[1][0] == '-')) {
		fputs(own->options, stdout);
	}
	help_print_next_words((const char *const *)words, count, stdout);
}

static int run(int argc, char **argv)
{
	const struct subcommand *own;

	if (argc < 1)
		return ctl_usage();
	own = find_subcommand(argv[0]);
	if (own)
		return own->run(argc, argv);
	if (argv[0][0] != '-')
		return ctl_command(argc, argv);
	if (argc == 1 && !strcmp(argv[0], "--help"))
		print_help();
	else if (argc == 1 && !strcmp(argv[0], "--version"))
		puts("netutilsctl " VERSION);
	else if (!strcmp(argv[0], "--complete"))
		complete(argv + 1, (size_t)argc - 1);
	else
		return ctl_usage();
	return CTL_OK;
}

int main(int argc, char **argv)
{
	static const char joined[] = "--socket=";
	int first = 1, status;

	socket_path = getenv("NETUTILS_SOCKET");
	if (argc > 2 && !strcmp(argv[1], "--socket")) {
		socket_path = argv[2];
		first = 3;
	} else if (argc > 1 && !strncmp(argv[1], joined, strlen(joined))) {
		socket_path = argv[1] + strlen(joined);
		first = 2;
	}
	if (!socket_path)
		socket_path = CONFIG_NETD_SOCKET;
	status = run(argc - first, argv + first);
	if (fflush(stdout) || ferror(stdout)) {
		warn("standard output");
		return status ? status : CTL_FAILED;
	}
	return status;
}
