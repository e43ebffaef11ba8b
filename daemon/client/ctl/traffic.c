/* `netutilsctl traffic`: asks for the counters, once or until interrupted. */
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "base/number.h"
#include "daemon/client/ctl/ctl.h"
#include "daemon/client/ctl/report.h"

#define CLEAR_SCREEN "\033[H\033[J"
#define MAX_INTERVAL 86400
/* The heading, the count of what is left out, and the cursor. */
#define LINES_BESIDE_ROWS 3

struct view {
	bool json;
	bool interfaces;
	const char *uid;
	uint64_t interval; /* in seconds; 0 for one report */
};

static bool parse_interval(const char *word, uint64_t *interval)
{
	if (number_parse(word, strlen(word), 10, MAX_INTERVAL, interval) &&
	    *interval)
		return true;
	warnx("--watch takes 1 to %d seconds", MAX_INTERVAL);
	return false;
}

static bool parse_options(int argc, char **argv, struct view *view)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'j' },
		{ "interfaces", no_argument, NULL, 'i' },
		{ "uid", required_argument, NULL, 'u' },
		{ "watch", optional_argument, NULL, 'w' },
		{ 0 },
	};
	int found;

	/* getopt starts its messages with this. */
	argv[0] = program_invocation_short_name;
	while ((found = getopt_long(argc, argv, "", options, NULL)) >= 0) {
		if (found == 'j')
			view->json = true;
		else if (found == 'i')
			view->interfaces = true;
		else if (found == 'u')
			view->uid = optarg;
		else if (found != 'w' || !parse_interval(optarg ? optarg : "1",
							 &view->interval))
			return false;
	}
	return optind == argc && !(view->uid && view->interfaces);
}

static enum ctl_status fetch(const struct view *view, struct report *report)
{
	const char *words[] = { "traffic", view->interfaces ? "totals" : "rows",
				view->uid };

	*report = report_empty(view->interfaces ? REPORT_OF_INTERFACES
						: REPORT_OF_APPS);

	enum ctl_status status =
		ctl_query(view->interfaces ? NETUTILS_CONTROL : NETUTILS_APPS,
			  words, view->uid ? 3 : 2, report_add_line, report);

	if (status == CTL_OK && report->broken) {
		warnx("cannot read the daemon's rows");
		status = CTL_FAILED;
	}
	if (status != CTL_OK)
		report_free(report);
	return status;
}

/* Makes way for a live table, and says how many rows it may have. */
static size_t next_screen(bool first)
{
	struct winsize window;

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &window)) {
		fputs(first ? "" : "\n", stdout);
		return SIZE_MAX;
	}
	fputs(CLEAR_SCREEN, stdout);
	if (window.ws_row <= LINES_BESIDE_ROWS)
		return SIZE_MAX;
	return (size_t)window.ws_row - LINES_BESIDE_ROWS;
}

static bool show(const struct view *view, struct report *report, bool first)
{
	if (!view->json) {
		report_print_table(
			report, view->interval ? next_screen(first) : SIZE_MAX,
			stdout);
	} else if (!report_print_json(report, stdout)) {
		warnx("out of memory");
		return false;
	}
	return !fflush(stdout);
}

static double seconds_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* Outlasts a restart of the daemon, as the counters do. */
static enum ctl_status watch(const struct view *view, struct report *last)
{
	double then = seconds_now();

	for (;;) {
		struct report report;

		sleep((unsigned int)view->interval);

		enum ctl_status status = fetch(view, &report);
		double now = seconds_now();

		if (status == CTL_NO_DAEMON)
			continue;
		if (status != CTL_OK)
			return status;
		report_compare(&report, last, now - then);
		report_free(last);
		*last = report;
		then = now;
		if (!show(view, last, false))
			return CTL_FAILED;
	}
}

int ctl_traffic(int argc, char **argv)
{
	struct view view = { 0 };
	struct report report;

	if (argc > 1 && argv[1][0] != '-')
		return ctl_command(argc, argv);
	if (!parse_options(argc, argv, &view))
		return ctl_usage();

	enum ctl_status status = fetch(&view, &report);

	if (status != CTL_OK)
		return (int)status;
	/* So that the first table has the columns of the rest. */
	report.has_rates = view.interval;
	if (!show(&view, &report, true))
		status = CTL_FAILED;
	else if (view.interval)
		status = watch(&view, &report);
	report_free(&report);
	return (int)status;
}
