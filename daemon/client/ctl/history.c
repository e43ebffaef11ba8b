/* `netutilsctl usage`: asks for the history of a period. */
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <string.h>

#include "daemon/client/ctl/chart.h"
#include "daemon/client/ctl/ctl.h"
#include "daemon/client/protocol/codes.h"

struct view {
	bool json, interfaces, clients, plans;
	const char *uid, *period, *by;
};

struct answer {
	bool is_json;
	struct report report;
	struct chart chart;
	char period[80]; /* the text of the final reply */
};

static bool parse_options(int argc, char **argv, struct view *view)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'j' },
		{ "interfaces", no_argument, NULL, 'i' },
		{ "clients", no_argument, NULL, 'c' },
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
		view->clients |= found == 'c';
		view->plans |= found == 'l';
		if (found == 'u')
			view->uid = optarg;
		if (found == 'p')
			view->period = optarg;
		if (found == 'b')
			view->by = optarg;
	}
	if (view->plans && (view->period || view->by))
		warnx("--plans shows the running cycle, and takes no --period or --by");
	else if (!!view->uid + view->interfaces + view->clients + view->plans >
		 1)
		warnx("give only one of --uid, --interfaces, --clients and --plans");
	else
		return optind == argc;
	return false;
}

/* JSON is printed a period at a time. */
static void take_reply(void *context, int code, const char *line)
{
	struct answer *answer = context;
	struct report *report = &answer->report;
	const struct report_row *first = array_next(&report->rows, NULL);
	struct report_row row;

	if (code != REPLY_ROW) {
		snprintf(answer->period, sizeof(answer->period), "%s", line);
		return;
	}
	if (!report_parse(report, line, &row))
		return;
	if (!answer->is_json) {
		chart_add(&answer->chart, report, &row);
		return;
	}
	if (first && first->key.period != row.key.period)
		report->broken |= !report_print_items(report, stdout);
	report->broken |= !array_add(&report->rows, &row);
}

static enum ctl_status show(struct answer *answer)
{
	char *gap = strstr(answer->period, INCOMPLETE_BEFORE);

	if (answer->report.broken) {
		warnx("cannot read the daemon's rows");
		return CTL_FAILED;
	}
	if (gap)
		*gap = '\0';
	if (!(answer->is_json ? report_print_json(&answer->report, stdout)
			      : chart_print(&answer->chart, &answer->report,
					    answer->period))) {
		warnx("out of memory");
		return CTL_FAILED;
	}
	fflush(stdout);
	if (gap)
		warnx("this is incomplete before %s: the history no longer has all of that in this detail",
		      gap + strlen(INCOMPLETE_BEFORE));
	return CTL_OK;
}

static enum ctl_status show_history(const struct view *view)
{
	static const char *const verbs[] = { [REPORT_OF_INTERFACES] = "totals",
					     [REPORT_OF_APPS] = "rows",
					     [REPORT_OF_CLIENTS] = "clients" };
	enum report_kind kind = view->interfaces ? REPORT_OF_INTERFACES
				: view->clients	 ? REPORT_OF_CLIENTS
						 : REPORT_OF_APPS;
	const char *words[] = { "usage", verbs[kind],
				view->period ? view->period : "month",
				view->by ? view->by : "all", view->uid };
	struct answer answer = { .is_json = view->json,
				 .report = report_empty(kind),
				 .chart = chart_for_output() };
	enum ctl_status status;

	answer.report.by_period = strcmp(words[3], "all") != 0;
	status = ctl_query(kind == REPORT_OF_APPS ? NETUTILS_APPS
						  : NETUTILS_CONTROL,
			   words, view->uid ? 5 : 4, take_reply, &answer);
	if (status == CTL_OK)
		status = show(&answer);
	report_free(&answer.report);
	array_free(&answer.chart.lines);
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
