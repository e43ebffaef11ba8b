#include "daemon/client/ctl/report.h"

#include <inttypes.h>
#include <pwd.h>
#include <string.h>

#include "base/number.h"
#include "daemon/client/ctl/words.h"
#include "daemon/client/protocol/codes.h"

struct report report_empty(enum report_kind kind)
{
	return (struct report){ .kind = kind,
				.rows = ARRAY_OF(struct report_row),
				.earlier = ARRAY_OF(struct report_row) };
}

void report_free(struct report *report)
{
	array_free(&report->rows);
	array_free(&report->earlier);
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

static bool keep_word(const char **line, uint32_t *number)
{
	char word[64];

	return take_word(line, word, sizeof(word)) && word_keep(word, number);
}

static bool take_app(const char **line, struct report_key *key)
{
	uint64_t uid, tag;
	char set[16];

	if (!take_number(line, UINT32_MAX, &uid) ||
	    !take_number(line, UINT32_MAX, &tag) ||
	    !take_word(line, set, sizeof(set)))
		return false;
	key->uid = (uint32_t)uid;
	key->tag = (uint32_t)tag;
	key->is_foreground = !strcmp(set, "foreground");
	return true;
}

/* Words past those that we know are a later daemon's. */
static bool parse_row(const char *line, const struct report *report,
		      struct report_row *row)
{
	struct report_key *key = &row->key;
	uint32_t period = 0;

	if (!keep_word(&line, &key->interface))
		return false;
	for (int i = 0; i < FIGURE_COUNT; i++)
		if (!take_number(&line, UINT64_MAX, &row->figures[i]))
			return false;
	if (report->kind == REPORT_OF_APPS && !take_app(&line, key))
		return false;
	if (key->is_client && (!keep_word(&line, &key->hardware_address) ||
			       !keep_word(&line, &key->address)))
		return false;
	if (report->by_period && !keep_word(&line, &period))
		return false;
	key->period = period & 0x3fffffff;
	return true;
}

bool report_parse(struct report *report, const char *line,
		  struct report_row *row)
{
	*row = (struct report_row){ .key.is_client =
					    report->kind == REPORT_OF_CLIENTS };
	report->broken |= !parse_row(line, report, row);
	return !report->broken;
}

void report_add_line(void *context, int code, const char *line)
{
	struct report *report = context;
	struct report_row row;

	if (code == REPLY_ROW && report_parse(report, line, &row))
		report->broken = !array_add(&report->rows, &row);
}

static int compare_owners(const struct report_key *a,
			  const struct report_key *b)
{
	if (a->uid != b->uid)
		return a->is_client	 ? word_compare(a->hardware_address,
							b->hardware_address)
		       : a->uid < b->uid ? -1
					 : 1;
	return a->is_client ? word_compare(a->address, b->address)
			    : (a->tag > b->tag) - (a->tag < b->tag);
}

int report_key_compare(const void *left, const void *right)
{
	const struct report_key *a = left, *b = right;
	int order = compare_owners(a, b);

	if (!order)
		order = word_compare(a->interface, b->interface);
	return order ? order : a->is_foreground - b->is_foreground;
}

int report_order(const struct report_key *one, uint64_t its_bytes,
		 const struct report_key *other, uint64_t other_bytes)
{
	int order = word_compare(one->period, other->period);

	if (order)
		return order;
	if (its_bytes == other_bytes)
		return report_key_compare(one, other);
	return its_bytes > other_bytes ? -1 : 1;
}

static int largest_first(const void *left, const void *right)
{
	const struct report_row *a = left, *b = right;

	return report_order(
		&a->key, a->figures[RX_BYTES] + a->figures[TX_BYTES], &b->key,
		b->figures[RX_BYTES] + b->figures[TX_BYTES]);
}

void report_sort(struct report *report)
{
	array_sort(&report->rows, largest_first);
}

void report_compare(struct report *report, struct report *earlier,
		    double seconds)
{
	array_swap(&report->earlier, &earlier->rows);
	array_sort(&report->earlier, report_key_compare);
	report->seconds = seconds;
	report->has_rates = true;
}

/* Bytes a second. The first report has none, and a counter falls when its row is forgotten. */
static uint64_t rate(const struct report *report, const struct report_row *row,
		     enum figure figure)
{
	const struct report_row *old =
		array_find(&report->earlier, row, report_key_compare);
	uint64_t now = row->figures[figure];
	uint64_t before = old ? old->figures[figure] : 0;

	return now > before && report->seconds > 0
		       ? (uint64_t)((double)(now - before) / report->seconds)
		       : 0;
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

/* A lookup may read all of /etc/passwd, so each uid gets one. */
static const char *user_name(uint32_t uid)
{
	static struct array known = ARRAY_OF(uint32_t[2]);
	uint32_t *pair = array_find_or_insert(&known, (uint32_t[2]){ uid, 0 },
					      compare_leading_u32);

	if (pair && !pair[1]) {
		const struct passwd *user = getpwuid(uid);

		word_keep(user ? user->pw_name : "-", &pair[1]);
	}
	return pair ? word_at(pair[1]) : "-";
}

void report_print_owner(const struct report_key *key, FILE *to)
{
	char uid[16] = "(other)", tag[16] = "all";

	if (key->uid != UINT32_MAX)
		snprintf(uid, sizeof(uid), "%" PRIu32, key->uid);
	if (key->tag)
		snprintf(tag, sizeof(tag), "%" PRIu32, key->tag);
	fprintf(to, "%-8s %-10.10s %-10s ", uid, user_name(key->uid), tag);
}

static void print_row(const struct report *report, const struct report_row *row,
		      int name_width, FILE *to)
{
	if (report->kind == REPORT_OF_APPS) {
		report_print_owner(&row->key, to);
		fprintf(to, "%-10s ",
			row->key.is_foreground ? "foreground" : "background");
	}
	fprintf(to, "%-*s", name_width, word_at(row->key.interface));
	report_print_bytes(row->figures[RX_BYTES], to);
	report_print_bytes(row->figures[TX_BYTES], to);
	if (report->has_rates) {
		report_print_bytes(rate(report, row, RX_BYTES), to);
		report_print_bytes(rate(report, row, TX_BYTES), to);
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
		if (strlen(word_at(rows[i].key.interface)) > name_width)
			name_width = strlen(word_at(rows[i].key.interface));
	if (report->kind == REPORT_OF_APPS)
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
