/* netutilsctl: the platform's client of netutilsd. */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/ctl/ctl.h"
#include "netd/traffic/traffic.h"

struct query {
	netutils_reply_fn *row;
	void *context;
};

static const char *socket_path;

const char *ctl_socket_path(void)
{
	return socket_path;
}

struct netutils *ctl_open(enum netutils_socket which)
{
	struct netutils *daemon = netutils_open(socket_path, which);

	if (!daemon)
		warn("cannot connect to netutilsd at %s", socket_path);
	return daemon;
}

static enum ctl_status request(enum netutils_socket which,
			       const char *const *words, size_t count,
			       netutils_reply_fn *each, void *context)
{
	struct netutils *daemon = ctl_open(which);
	int code;

	if (!daemon)
		return CTL_NO_DAEMON;
	code = netutils_request(daemon, words, count, -1, each, context);
	netutils_close(daemon);
	if (code >= 0)
		return code < 400 ? CTL_OK : CTL_FAILED;
	if (errno == E2BIG) {
		warnx("the command is too long; split it");
		return CTL_USAGE;
	}
	warn("no reply from netutilsd");
	return CTL_NO_DAEMON;
}

static void sort_reply(void *context, int code, const char *text)
{
	const struct query *query = context;

	if (code < 200 && query->row)
		query->row(query->context, code, text);
	else if (code >= 400 && code < 600)
		warnx("%s", text);
}

enum ctl_status ctl_query(enum netutils_socket which, const char *const *words,
			  size_t count, netutils_reply_fn *row, void *context)
{
	struct query query = { row, context };

	return request(which, words, count, sort_reply, &query);
}

/* As ndc prints it, with the sequence number that ndc would have sent. */
static void print_reply(void *context, int code, const char *text)
{
	(void)context;
	if (code < 600)
		printf("%d 0 %s\n", code, text);
}

int ctl_command(int argc, char **argv)
{
	return (int)request(NETUTILS_CONTROL, (const char *const *)argv,
			    (size_t)argc, print_reply, NULL);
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

static const struct subcommand {
	const char *name;
	const char *arguments;
	int (*run)(int argc, char **argv);
} subcommands[] = {
	{ "status", "[--json]", ctl_status },
	{ "run", "[--network ID] -- COMMAND...", ctl_run },
	{ "monitor", "", monitor },
	{ "traffic", TRAFFIC_USAGE, ctl_traffic },
	{ 0 },
};

static void print_usage(FILE *to)
{
	fputs("usage: netutilsctl [--socket PATH] network|ipfwd WORD...\n"
	      "       netutilsctl [--socket PATH] firewall|bandwidth|traffic WORD...\n",
	      to);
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

static int run(int argc, char **argv)
{
	if (argc == 1 && !strcmp(argv[0], "--help")) {
		print_usage(stdout);
		return CTL_OK;
	}
	if (argc == 1 && !strcmp(argv[0], "--version")) {
		puts("netutilsctl " VERSION);
		return CTL_OK;
	}
	if (argc < 1 || argv[0][0] == '-')
		return ctl_usage();
	for (const struct subcommand *each = subcommands; each->name; each++)
		if (!strcmp(argv[0], each->name))
			return each->run(argc, argv);
	return ctl_command(argc, argv);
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
