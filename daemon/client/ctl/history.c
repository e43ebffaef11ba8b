/* `netutilsctl usage`: asks for the history of a period. */
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <string.h>

#include "daemon/client/ctl/chart.h"
#include "daemon/client/ctl/ctl.h"

struct view {
	bool json, interfaces, plans;
	const char *uid, *period, *by;
};

static bool parse_options(int argc, char **argv, struct view *view)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'j' },
		{ "interfaces", no_argument, NULL, 'i' },
		{ "plans", no_argument, NULL, 'l' },
		{ "uid", required_argument, NULL, 'u' },
		{ "period", required_argument, NULL, 'p' },
		{ "by", required_argument, NULL, 'b' },
		{ 0 },
	};
	int found;

	/* getopt starts its messages with this. */
	argv[0] = program_invocation_short_name;
	while ((found = getopt_long(argc, argv, "", options, NULL)) >= 0) {
		if (found == '?')
			return false;
		view->json |= found == 'j';
		view->interfaces |= found == 'i';
		view->plans |= found == 'l';
		if (found == 'u')
			view->uid = optarg;
		if (found == 'p')
			view->period = optarg;
		if (found == 'b')
			view->by = optarg;
	}
	if (view->plans &&
	    (view->uid || view->interfaces || view->period || view->by))
		return false;
	return optind == argc && !(view->uid && view->interfaces);
}

static enum ctl_status show(const struct view *view, struct report *report)
{
	struct chart chart = chart_for_output();

	if (report->broken) {
		warnx("cannot read the daemon's rows");
		return CTL_FAILED;
	}
	if (view->json ? report_print_json(report, stdout)
		       : chart_print(&chart, report))
		return CTL_OK;
	warnx("out of memory");
	return CTL_FAILED;
}

static enum ctl_status show_history(const struct view *view)
{
	const char *words[] = { "usage", view->interfaces ? "totals" : "rows",
				view->period ? view->period : "month",
				view->by ? view->by : "all", view->uid };
	struct report report = report_empty(!view->interfaces);
	enum ctl_status status;

	report.by_period = strcmp(words[3], "all") != 0;
	status = ctl_query(view->interfaces ? NETUTILS_CONTROL : NETUTILS_APPS,
			   words, view->uid ? 5 : 4, report_add_line, &report);
	if (status == CTL_OK)
		status = show(view, &report);
	array_free(&report.rows);
	return status;
}

int ctl_history(int argc, char **argv)
{
	struct view view = { 0 };

	if (argc > 1 && argv[1][0] != '-')
		return ctl_command(argc, argv);
	if (!parse_options(argc, argv, &view))
		return ctl_usage();
	return (int)(view.plans ? ctl_show_plans(view.json)
				: show_history(&view));
}
