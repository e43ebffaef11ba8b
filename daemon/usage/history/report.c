/*
 * Reads a report in pages. The file has its rows by period, and a report adds many periods
 * up. So a page takes from each period the next few owners, and never sorts the whole.
 */
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/usage/history/tables.h"

#define PAGE_ROWS 2048

struct page {
	struct database *database;
	struct report *report;
	enum span span; /* of the rows that it reads */
	struct tally tally;
	struct array unsaved; /* of `struct history_row` */
	struct array sums; /* the next entries of one of the report's periods */
};

struct report report_for(const char *range_word, enum span by, int64_t uid)
{
	struct report report = { .by = by,
				 .uid = uid,
				 .reading = { .entries = ARRAY_OF(struct entry),
					      .forgotten_uid = UID_ANY },
				 .addresses = ARRAY_OF(struct client_address),
				 .rows = ARRAY_OF(struct history_row) };

	snprintf(report.range_word, sizeof(report.range_word), "%s",
		 range_word);
	return report;
}

void report_free(struct report *report)
{
	array_free(&report->reading.entries);
	array_free(&report->addresses);
	array_free(&report->rows);
}

/* The longest span whose periods fit the report's bounds. */
static enum span span_for(const struct report *report)
{
	size_t length = MAX(strlen(report->range.first.name),
			    strlen(report->range.last.name));

	return (enum span)MAX(length,
			      MAX((size_t)report->by, (size_t)SPAN_MONTH));
}

static void add_unsaved(struct page *page, const struct reading *reading)
{
	struct period hour;

	if (!tally_follow(page->database, &page->tally, reading))
		return;
	hour = period_at(page->tally.change.date, SPAN_HOUR);
	for_each_item(const struct entry, gain, &page->tally.gains)
		array_add(&page->unsaved, &(struct history_row){ hour, *gain });
}

static void begin(struct page *page)
{
	struct report *report = page->report;
	int64_t whole_from;

	report->has_begun = true;
	range_parse(report->range_word, page->tally.dating.time,
		    &report->range);
	whole_from = history_whole_from(page->database, span_for(report),
					report->uid);
	if (whole_from <= (*report->range.first.name
				   ? period_start(&report->range.first)
				   : 0))
		return;
	report->whole_from = period_at(whole_from, span_for(report));
	if (period_start(&report->whole_from) != whole_from)
		report->whole_from = period_at(whole_from + 3599, SPAN_HOUR);
}

static bool is_in_range(const struct range *range, const char *hour)
{
	return strcmp(hour, range->first.name) >= 0 &&
	       strncmp(hour, range->last.name, strlen(range->last.name)) <= 0;
}

/* The first period of the file that starts with `prefix`, is in the range, and is past `after`. */
static bool find_stored(struct page *page, const char *prefix,
			const char *after, struct period *found)
{
	const struct range *range = &page->report->range;

	return database_find(
		page->database,
		"SELECT period FROM history WHERE span = ?1 "
		"AND period BETWEEN max(?2, ?3, ?4) AND min(?2 || '~', ?5 || '~') ORDER BY period LIMIT 1",
		VALUES(NUMBER(page->span), TEXT(prefix), TEXT(after),
		       TEXT(range->first.name), TEXT(range->last.name)),
		found->name, sizeof(found->name));
}

/* Goes on to the report's next period. No name has a `~`, so that ends those with a prefix. */
static bool enter_next_period(struct page *page, bool is_first)
{
	struct report *report = page->report;
	struct period next = { "~" };
	char after[sizeof(next.name) + 1] = "";

	if (!is_first)
		snprintf(after, sizeof(after), "%s~", report->last.period.name);
	find_stored(page, "", after, &next);
	for_each_item(const struct history_row, row, &page->unsaved)
		if (strcmp(row->period.name, after) > 0 &&
		    strcmp(row->period.name, next.name) < 0 &&
		    is_in_range(&report->range, row->period.name))
			next = row->period;
	if (*next.name == '~')
		return false;
	report->last =
		(struct history_row){ .period = next,
				      .entry.uid = page->tally.first_uid };
	report->last.period.name[report->by] = '\0';
	return true;
}

/* Keeps the first PAGE_ROWS owners past the last one. False if this one is past them all. */
static bool add_to_sums(struct page *page, const struct entry *entry)
{
	struct array *sums = &page->sums;
	struct entry empty = *entry, *sum;

	if (entry_compare(entry, &page->report->last.entry) <= 0)
		return true;
	if (sums->count == PAGE_ROWS &&
	    entry_compare(entry, array_at(sums, PAGE_ROWS - 1)) > 0)
		return false;
	empty.counters = (struct counters){ 0 };
	sum = array_find_or_insert(sums, &empty, entry_compare);
	if (sum)
		counters_add(&sum->counters, &entry->counters);
	sums->count = MIN(sums->count, PAGE_ROWS);
	return true;
}

static void add_stored(struct page *page, const struct period *period)
{
	const struct entry *last = &page->report->last.entry;
	sqlite3_stmt *rows = database_query(
		page->database,
		"SELECT " OWNER ", " COUNTERS
		" FROM history WHERE span = ? AND period = ? AND (" OWNER
		") > (?, ?, ?, ?) ORDER BY " OWNER,
		VALUES(NUMBER(page->span), TEXT(period->name),
		       NUMBER(last->uid), TEXT(last->interface),
		       NUMBER(last->tag), NUMBER(last->set)));

	while (database_step(page->database, rows)) {
		struct entry entry = entry_in(rows);

		if (entry.uid > page->tally.last_uid ||
		    !add_to_sums(page, &entry)) {
			database_end(page->database, rows);
			return;
		}
	}
}

static void read_on_in_period(struct page *page)
{
	struct report *report = page->report;
	const char *prefix = report->last.period.name;
	struct period period;
	char after[sizeof(period.name) + 1] = "";

	page->sums.count = 0;
	while (find_stored(page, prefix, after, &period)) {
		add_stored(page, &period);
		snprintf(after, sizeof(after), "%s~", period.name);
	}
	for_each_item(const struct history_row, row, &page->unsaved)
		if (!strncmp(row->period.name, prefix, report->by) &&
		    is_in_range(&report->range, row->period.name))
			add_to_sums(page, &row->entry);
	for_each_item(const struct entry, sum, &page->sums) {
		report->last.entry = *sum;
		array_add(&report->rows, &report->last);
	}
	report->is_in_period = page->sums.count == PAGE_ROWS;
}

static void find_addresses(struct database *database, struct report *report)
{
	for_each_item(const struct history_row, row, &report->rows) {
		struct client_address address = { .client = row->entry.tag };

		if (!array_find(&report->addresses, &address,
				client_address_compare) &&
		    database_find(
			    database,
			    "SELECT address FROM clients WHERE client = ?",
			    VALUES(NUMBER(address.client)), address.text,
			    sizeof(address.text)))
			array_find_or_insert(&report->addresses, &address,
					     client_address_compare);
	}
}

static void fill(struct page *page)
{
	struct report *report = page->report;
	bool is_first = !report->has_begun;

	if (is_first)
		begin(page);
	page->span = span_for(report);
	report->rows.count = 0;
	for (; report->rows.count < PAGE_ROWS && !report->has_ended;
	     is_first = false) {
		report->has_ended = page->database->error ||
				    (!report->is_in_period &&
				     !enter_next_period(page, is_first));
		if (!report->has_ended)
			read_on_in_period(page);
	}
	if (report->uid == UID_OF_CLIENTS)
		find_addresses(page->database, report);
}

void report_read_page(struct database *database, const struct array *readings,
		      struct report *report)
{
	struct page page = { .database = database,
			     .report = report,
			     .unsaved = ARRAY_OF(struct history_row),
			     .sums = ARRAY_OF(struct entry) };

	database_script(database, "BEGIN");
	page.tally =
		tally_read(database, report->uid == UID_ANY ? 0 : report->uid,
			   report->uid);
	for_each_item(const struct reading, reading, readings)
		add_unsaved(&page, reading);
	if (*report->reading.moment.maps_id)
		add_unsaved(&page, &report->reading);
	report->dating = page.tally.dating;
	fill(&page);
	database_commit(database);
	if (page.unsaved.failed || page.sums.failed || report->rows.failed ||
	    report->addresses.failed)
		database_fail(database, -ENOMEM);
	tally_free(&page.tally);
	array_free(&page.unsaved);
	array_free(&page.sums);
}
