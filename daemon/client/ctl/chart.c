#include "daemon/client/ctl/chart.h"

#include <langinfo.h>
#include <locale.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "daemon/client/ctl/words.h"

#define USUAL_COLUMNS 80
#define LONGEST_BAR 50
#define OWNER_COLUMNS 31
#define PERIOD_COLUMNS 14
#define FIGURE_COLUMNS 20

struct line {
	struct report_key key; /* first, so that a line is its key */
	uint64_t received, sent, background;
};

struct layout {
	int name_width, address_width;
	uint64_t largest;
};

struct chart chart_for_output(void)
{
	struct chart chart = { .to = stdout, .lines = ARRAY_OF(struct line) };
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

/* Apps come in this order, so most are added at the end. */
static int by_key(const void *left, const void *right)
{
	const struct report_key *a = left, *b = right;
	int order = word_compare(a->period, b->period);

	if (!order && a->uid == b->uid)
		order = word_compare(a->interface, b->interface);
	return order ? order : report_key_compare(a, b);
}

static void add_app(struct chart *chart, const struct report_row *row,
		    bool joins_uids)
{
	struct line empty = { .key = row->key }, *line;

	if (joins_uids && row->key.tag)
		return;
	if (joins_uids)
		empty.key.uid = 0;
	empty.key.is_foreground = false;
	line = array_find_or_insert(&chart->lines, &empty, by_key);
	if (!line)
		return;
	line->received += row->figures[RX_BYTES];
	line->sent += row->figures[TX_BYTES];
	if (!row->key.is_foreground)
		line->background +=
			row->figures[RX_BYTES] + row->figures[TX_BYTES];
}

void chart_add(struct chart *chart, const struct report *report,
	       const struct report_row *row)
{
	if (report->kind == REPORT_OF_APPS)
		add_app(chart, row, report->by_period);
	else
		array_add(&chart->lines,
			  &(struct line){ row->key, row->figures[RX_BYTES],
					  row->figures[TX_BYTES], 0 });
}

static int largest_first(const void *left, const void *right)
{
	const struct line *a = left, *b = right;

	return report_order(&a->key, a->received + a->sent, &b->key,
			    b->received + b->sent);
}

static struct layout lay_out(const struct array *lines)
{
	struct layout layout = { .name_width = (int)strlen("INTERFACE"),
				 .address_width = (int)strlen("ADDRESS") };

	for_each_item(const struct line, line, lines) {
		int address_width =
			line->key.is_client
				? (int)strlen(word_at(line->key.address))
				: 0;

		layout.name_width =
			MAX(layout.name_width,
			    (int)strlen(word_at(line->key.interface)));
		layout.address_width = MAX(layout.address_width, address_width);
		layout.largest =
			MAX(layout.largest, line->received + line->sent);
	}
	return layout;
}

static void print_heading(const struct chart *chart,
			  const struct report *report,
			  const struct layout *layout, const char *period)
{
	fprintf(chart->to, "Period: %s", period);
	if (chart->columns && report->kind == REPORT_OF_APPS)
		fprintf(chart->to, "   %s foreground  %s background",
			shade(chart, false), shade(chart, true));
	fputc('\n', chart->to);
	if (report->by_period)
		fprintf(chart->to, "%-*s", PERIOD_COLUMNS, "PERIOD");
	else if (report->kind == REPORT_OF_APPS)
		fprintf(chart->to, "%-8s %-10s %-10s ", "UID", "USER", "TAG");
	if (report->kind == REPORT_OF_CLIENTS)
		fprintf(chart->to, "%-17s %-*s ", "CLIENT",
			layout->address_width, "ADDRESS");
	fprintf(chart->to, "%-*s %9s %9s\n", layout->name_width, "INTERFACE",
		"RECEIVED", "SENT");
}

static void print_line(const struct chart *chart, const struct report *report,
		       const struct layout *layout, const struct line *line)
{
	const struct report_key *key = &line->key;
	int used = layout->name_width + FIGURE_COLUMNS;

	if (report->by_period) {
		used += fprintf(chart->to, "%-*s", PERIOD_COLUMNS,
				word_at(key->period));
	} else if (report->kind == REPORT_OF_APPS) {
		report_print_owner(key, chart->to);
		used += OWNER_COLUMNS;
	}
	if (key->is_client)
		used += fprintf(chart->to, "%-17s %-*s ",
				word_at(key->hardware_address),
				layout->address_width, word_at(key->address));
	fprintf(chart->to, "%-*s", layout->name_width, word_at(key->interface));
	report_print_bytes(line->received, chart->to);
	report_print_bytes(line->sent, chart->to);
	chart_end_line(chart, used, line->received + line->sent,
		       line->background, layout->largest);
}

bool chart_print(struct chart *chart, const struct report *report,
		 const char *period)
{
	struct layout layout = lay_out(&chart->lines);

	if (chart->lines.failed)
		return false;
	array_sort(&chart->lines, largest_first);
	print_heading(chart, report, &layout, period);
	for_each_item(const struct line, line, &chart->lines)
		print_line(chart, report, &layout, line);
	return true;
}
