#include "daemon/client/ctl/chart.h"

#include <langinfo.h>
#include <locale.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define USUAL_COLUMNS 80
#define LONGEST_BAR 50
#define OWNER_COLUMNS 31
#define PERIOD_COLUMNS 14
#define FIGURE_COLUMNS 20

struct line {
	struct report_row row; /* first, so that a line is its row */
	uint64_t background;
};

struct chart chart_for_output(void)
{
	struct chart chart = { .to = stdout };
	struct winsize window;

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &window))
		return chart;
	chart.columns = window.ws_col ? window.ws_col : USUAL_COLUMNS;
	chart.has_blocks = setlocale(LC_CTYPE, "") &&
			   !strcmp(nl_langinfo(CODESET), "UTF-8");
	return chart;
}

static const char *shade(const struct chart *chart, bool light)
{
	if (chart->has_blocks)
		return light ? "\u2592" : "\u2588";
	return light ? "=" : "#";
}

/* Anything above nothing shows. */
static int cells(uint64_t bytes, uint64_t whole, int room)
{
	int count = bytes >= whole
			    ? room
			    : (int)((double)bytes / (double)whole * room + 0.5);

	if (!bytes)
		return 0;
	return count ? count : 1;
}

void chart_end_line(const struct chart *chart, int used, uint64_t bytes,
		    uint64_t light, uint64_t whole)
{
	int room = chart->columns - used - 2;

	if (room > LONGEST_BAR)
		room = LONGEST_BAR;
	for (int i = 0; room > 0 && i < cells(bytes, whole, room); i++)
		fprintf(chart->to, "%s%s", i ? "" : " ",
			shade(chart, i >= cells(bytes - light, whole, room)));
	fputc('\n', chart->to);
}

static int by_key(const void *left, const void *right)
{
	const struct report_row *a = left, *b = right;
	int order = strcmp(a->period, b->period);

	if (!order)
		order = strcmp(a->interface, b->interface);
	if (!order && a->uid != b->uid)
		order = a->uid < b->uid ? -1 : 1;
	return order ? order : (a->tag > b->tag) - (a->tag < b->tag);
}

static void add_row(struct array *lines, const struct report_row *row,
		    bool joins_uids)
{
	struct line empty = { .row = *row }, *line;

	if (joins_uids && row->tag)
		return;
	memset(empty.row.figures, 0, sizeof(empty.row.figures));
	if (joins_uids)
		empty.row.uid = 0;
	line = array_find_or_insert(lines, &empty, by_key);
	if (!line)
		return;
	for (int i = 0; i < FIGURE_COUNT; i++)
		line->row.figures[i] += row->figures[i];
	if (!strcmp(row->set, "background"))
		line->background += report_row_bytes(row);
}

static void print_heading(const struct chart *chart,
			  const struct report *report, int name_width)
{
	fprintf(chart->to, "Period: %s", report->ending);
	if (chart->columns && report->of_apps)
		fprintf(chart->to, "   %s foreground  %s background",
			shade(chart, false), shade(chart, true));
	fputc('\n', chart->to);
	if (report->by_period)
		fprintf(chart->to, "%-*s", PERIOD_COLUMNS, "PERIOD");
	else if (report->of_apps)
		fprintf(chart->to, "%-8s %-10s %-10s ", "UID", "USER", "TAG");
	fprintf(chart->to, "%-*s %9s %9s\n", name_width, "INTERFACE",
		"RECEIVED", "SENT");
}

static void print_line(const struct chart *chart, const struct report *report,
		       const struct line *line, int name_width,
		       uint64_t largest)
{
	int used = name_width + FIGURE_COLUMNS;

	if (report->by_period) {
		used += fprintf(chart->to, "%-*s", PERIOD_COLUMNS,
				line->row.period);
	} else if (report->of_apps) {
		report_print_owner(&line->row, chart->to);
		used += OWNER_COLUMNS;
	}
	fprintf(chart->to, "%-*s", name_width, line->row.interface);
	report_print_bytes(line->row.figures[RX_BYTES], chart->to);
	report_print_bytes(line->row.figures[TX_BYTES], chart->to);
	chart_end_line(chart, used, report_row_bytes(&line->row),
		       line->background, largest);
}

bool chart_print(const struct chart *chart, const struct report *report)
{
	struct report joined = { .rows = ARRAY_OF(struct line) };
	size_t name_width = strlen("INTERFACE");
	uint64_t largest = 0;
	bool is_whole;

	for (size_t i = 0; i < report->rows.count; i++)
		add_row(&joined.rows, array_at(&report->rows, i),
			report->by_period);
	is_whole = !joined.rows.failed;
	report_sort(&joined);
	for (size_t i = 0; i < joined.rows.count; i++) {
		const struct report_row *row = array_at(&joined.rows, i);

		if (strlen(row->interface) > name_width)
			name_width = strlen(row->interface);
		if (report_row_bytes(row) > largest)
			largest = report_row_bytes(row);
	}
	if (is_whole)
		print_heading(chart, report, (int)name_width);
	for (size_t i = 0; is_whole && i < joined.rows.count; i++)
		print_line(chart, report, array_at(&joined.rows, i),
			   (int)name_width, largest);
	array_free(&joined.rows);
	return is_whole;
}
