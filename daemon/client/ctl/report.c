#include "daemon/client/ctl/report.h"

#include <inttypes.h>
#include <pwd.h>
#include <string.h>

#include <json-c/json.h>

#include "base/number.h"
#include "daemon/client/protocol/codes.h"

static const char *const figure_names[FIGURE_COUNT] = {
	[RX_BYTES] = "rx_bytes",
	[RX_PACKETS] = "rx_packets",
	[TX_BYTES] = "tx_bytes",
	[TX_PACKETS] = "tx_packets",
};

struct report report_empty(bool of_apps)
{
	return (struct report){ .rows = ARRAY_OF(struct report_row),
				.of_apps = of_apps };
}

static bool take_word(const char **line, char *word, size_t size)
{
	size_t length = strcspn(*line, " ");

	if (!length || length >= size)
		return false;
	memcpy(word, *line, length);
	word[length] = '\0';
	*line += length + ((*line)[length] == ' ');
	return true;
}

static bool take_number(const char **line, uint64_t max, uint64_t *number)
{
	char word[24];

	return take_word(line, word, sizeof(word)) &&
	       number_parse(word, strlen(word), 10, max, number);
}

static bool take_owner(const char **line, struct report_row *row)
{
	uint64_t uid, tag;

	if (!take_number(line, UINT32_MAX, &uid) ||
	    !take_number(line, UINT32_MAX, &tag))
		return false;
	row->uid = (uint32_t)uid;
	row->tag = (uint32_t)tag;
	return take_word(line, row->set, sizeof(row->set));
}

/* Words past those that we know are a later daemon's. */
static bool parse_row(const char *line, const struct report *report,
		      struct report_row *row)
{
	if (!take_word(&line, row->interface, sizeof(row->interface)))
		return false;
	for (int i = 0; i < FIGURE_COUNT; i++)
		if (!take_number(&line, UINT64_MAX, &row->figures[i]))
			return false;
	if (report->of_apps && !take_owner(&line, row))
		return false;
	return !report->by_period ||
	       take_word(&line, row->period, sizeof(row->period));
}

void report_add_line(void *context, int code, const char *line)
{
	struct report *report = context;
	struct report_row row = { 0 };

	if (code != REPLY_ROW)
		snprintf(report->ending, sizeof(report->ending), "%s", line);
	else if (!parse_row(line, report, &row) ||
		 !array_add(&report->rows, &row))
		report->broken = true;
}

static int by_key(const void *left, const void *right)
{
	const struct report_row *a = left, *b = right;

	if (a->uid != b->uid)
		return a->uid < b->uid ? -1 : 1;
	if (a->tag != b->tag)
		return a->tag < b->tag ? -1 : 1;

	int order = strcmp(a->interface, b->interface);

	return order ? order : strcmp(a->set, b->set);
}

uint64_t report_row_bytes(const struct report_row *row)
{
	return row->figures[RX_BYTES] + row->figures[TX_BYTES];
}

static int largest_first(const void *left, const void *right)
{
	const struct report_row *a = left, *b = right;
	int order = strcmp(a->period, b->period);

	if (order)
		return order;
	if (report_row_bytes(a) == report_row_bytes(b))
		return by_key(a, b);
	return report_row_bytes(a) > report_row_bytes(b) ? -1 : 1;
}

void report_sort(struct report *report)
{
	array_sort(&report->rows, largest_first);
}

/* A counter falls when its row is forgotten. */
static uint64_t rate(const struct report_row *row, const struct report_row *old,
		     enum figure figure, double seconds)
{
	uint64_t now = row->figures[figure];
	uint64_t before = old ? old->figures[figure] : 0;

	return now > before ? (uint64_t)((double)(now - before) / seconds) : 0;
}

void report_compare(struct report *report, struct report *earlier,
		    double seconds)
{
	array_sort(&earlier->rows, by_key);
	for (size_t i = 0; i < report->rows.count; i++) {
		struct report_row *row = array_at(&report->rows, i);
		const struct report_row *old =
			array_find(&earlier->rows, row, by_key);

		row->rx_rate = rate(row, old, RX_BYTES, seconds);
		row->tx_rate = rate(row, old, TX_BYTES, seconds);
	}
	report->has_rates = true;
}

/* In powers of 1000, as data plans are. */
void report_print_bytes(uint64_t bytes, FILE *to)
{
	const char *prefix = "kMGTPE";
	double scaled = (double)bytes / 1000;

	if (bytes < 1000) {
		fprintf(to, " %6" PRIu64 " B ", bytes);
		return;
	}
	for (; scaled >= 999.95; prefix++)
		scaled /= 1000;
	fprintf(to, " %6.1f %cB", scaled, *prefix);
}

void report_print_owner(const struct report_row *row, FILE *to)
{
	const struct passwd *user = getpwuid(row->uid);
	char uid[16] = "(other)", tag[16] = "all";

	if (row->uid != UINT32_MAX)
		snprintf(uid, sizeof(uid), "%" PRIu32, row->uid);
	if (row->tag)
		snprintf(tag, sizeof(tag), "%" PRIu32, row->tag);
	fprintf(to, "%-8s %-10.10s %-10s ", uid, user ? user->pw_name : "-",
		tag);
}

static void print_row(const struct report *report, const struct report_row *row,
		      int name_width, FILE *to)
{
	if (report->of_apps) {
		report_print_owner(row, to);
		fprintf(to, "%-10s ", row->set);
	}
	fprintf(to, "%-*s", name_width, row->interface);
	report_print_bytes(row->figures[RX_BYTES], to);
	report_print_bytes(row->figures[TX_BYTES], to);
	if (report->has_rates) {
		report_print_bytes(row->rx_rate, to);
		report_print_bytes(row->tx_rate, to);
	}
	fprintf(to, " %9" PRIu64 "\n",
		row->figures[RX_PACKETS] + row->figures[TX_PACKETS]);
}

void report_print_table(struct report *report, size_t limit, FILE *to)
{
	const struct report_row *rows = report->rows.items;
	size_t count = report->rows.count < limit ? report->rows.count : limit;
	size_t name_width = strlen("INTERFACE");

	report_sort(report);
	for (size_t i = 0; i < count; i++)
		if (strlen(rows[i].interface) > name_width)
			name_width = strlen(rows[i].interface);
	if (report->of_apps)
		fprintf(to, "%-8s %-10s %-10s %-10s ", "UID", "USER", "TAG",
			"SET");
	fprintf(to, "%-*s %9s %9s", (int)name_width, "INTERFACE", "RECEIVED",
		"SENT");
	if (report->has_rates)
		fprintf(to, " %9s %9s", "IN/S", "OUT/S");
	fprintf(to, " %9s\n", "PACKETS");
	for (size_t i = 0; i < count; i++)
		print_row(report, &rows[i], (int)name_width, to);
	if (count < report->rows.count)
		fprintf(to, "and %zu more\n", report->rows.count - count);
}

static bool put(struct json_object *object, const char *name,
		struct json_object *value)
{
	if (value && !json_object_object_add(object, name, value))
		return true;
	json_object_put(value);
	return false;
}

static bool fill(struct json_object *object, const struct report_row *row,
		 bool of_app)
{
	bool whole = (!of_app ||
		      put(object, "uid", json_object_new_int64(row->uid))) &&
		     put(object, "interface",
			 json_object_new_string(row->interface));

	if (of_app)
		whole = whole &&
			put(object, "tag", json_object_new_int64(row->tag)) &&
			put(object, "set", json_object_new_string(row->set));
	for (int i = 0; whole && i < FIGURE_COUNT; i++)
		whole = put(object, figure_names[i],
			    json_object_new_uint64(row->figures[i]));
	return whole &&
	       (!*row->period ||
		put(object, "period", json_object_new_string(row->period)));
}

bool report_print_json(struct report *report, FILE *to)
{
	struct json_object *array = json_object_new_array();
	const char *text = NULL;
	bool whole = array;

	report_sort(report);
	for (size_t i = 0; whole && i < report->rows.count; i++) {
		struct json_object *object = json_object_new_object();

		whole = object &&
			fill(object, array_at(&report->rows, i),
			     report->of_apps) &&
			!json_object_array_add(array, object);
		if (!whole)
			json_object_put(object);
	}
	if (whole)
		text = json_object_to_json_string_ext(array,
						      JSON_C_TO_STRING_PLAIN);
	if (text)
		fprintf(to, "%s\n", text);
	json_object_put(array);
	return text != NULL;
}
