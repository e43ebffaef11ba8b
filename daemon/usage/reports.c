/* `usage rows|totals|clients`. Each page waits for its uid's turn, and for the client to read the last one. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/usage/usage.h"

#define MAX_OF_A_UID 8
#define READING "Reading the usage"

struct reader {
	struct waiter waiter; /* first, so that a waiter is its reader */
	struct later_reply later;
	struct usage *usage;
	struct report report;
	bool is_admitted, is_at_store;
};

static int admit(struct array *askers, uint32_t uid)
{
	size_t at = array_search(askers, &uid, compare_leading_u32),
	       last = at + MAX_OF_A_UID - 1;

	if (last < askers->count && *(uint32_t *)array_at(askers, last) == uid)
		return -EBUSY;
	return array_insert(askers, at, &uid) ? 0 : -ENOMEM;
}

static void reader_free(struct reader *reader)
{
	if (reader->is_admitted)
		array_delete(&reader->usage->askers,
			     &(uint32_t){ reader->waiter.uid },
			     compare_leading_u32);
	fair_queue_leave(&reader->usage->readers, &reader->waiter);
	report_free(&reader->report);
	free(reader);
}

static void on_gone(struct later_reply *later)
{
	struct reader *reader = CONTAINER_OF(later, struct reader, later);

	if (!reader->is_at_store)
		reader_free(reader);
}

static void ask_for_turn(struct later_reply *later)
{
	struct reader *reader = CONTAINER_OF(later, struct reader, later);

	fair_queue_join(&reader->usage->readers, &reader->waiter);
}

static void send_page(struct call *call, const struct report *report)
{
	for_each_item(const struct history_row, row, &report->rows) {
		const struct client_address *address = array_find(
			&report->addresses,
			&(struct client_address){ .client = row->entry.tag },
			client_address_compare);

		send_entry(call, &row->entry, address ? address->text : "",
			   row->period.name);
	}
}

static void send_ending(struct call *call, const struct report *report)
{
	const char *first = report->range.first.name,
		   *last = report->range.last.name;
	bool has_two = strcmp(first, last) != 0;

	call_reply(call, REPLY_OK, "%s%s%s%s%s", *first ? first : "all",
		   has_two ? ".." : "", has_two ? (*last ? last : "all") : "",
		   *report->whole_from.name ? INCOMPLETE_BEFORE : "",
		   report->whole_from.name);
}

static void on_page(struct usage_job *job)
{
	struct reader *reader =
		CONTAINER_OF(job->task.report, struct reader, report);
	struct call *call = &reader->later.call;

	reader->is_at_store = false;
	if (!reply_if_failed(call, &job->task, READING))
		send_page(call, &reader->report);
	if (reader->report.has_ended)
		send_ending(call, &reader->report);
	fair_queue_end_turn(&reader->usage->readers);
	array_free(&reader->report.rows);
	if (call->client)
		call_await_reader(&reader->later, ask_for_turn);
	else
		reader_free(reader);
}

/* A report holds memory from here on, for as long as its client takes to read it. */
static int begin(struct reader *reader)
{
	const struct maps *maps = reader->usage->daemon->model.host.maps;
	struct report *report = &reader->report;
	int error = reader->waiter.is_privileged
			    ? 0
			    : admit(&reader->usage->askers, reader->waiter.uid);

	if (error)
		return error;
	reader->is_admitted = !reader->waiter.is_privileged;
	error = maps ? reading_take(maps, report->uid, &report->reading)
		     : -EOPNOTSUPP;
	return error || report->uid != UID_OF_CLIENTS
		       ? error
		       : clients_read_addresses(maps, &report->addresses);
}

static void take_turn(struct waiter *waiter)
{
	struct reader *reader = (struct reader *)waiter;
	struct usage *usage = reader->usage;
	int error = reader->report.has_begun ? 0 : begin(reader);
	struct usage_job *job = error ? NULL : job_make(usage);

	if (!job) {
		call_finish(&reader->later.call, READING,
			    error ? error : -ENOMEM);
		fair_queue_end_turn(&usage->readers);
		reader_free(reader);
		return;
	}
	reader->is_at_store = true;
	job->task.report = &reader->report;
	job->finished = on_page;
	job_send(job);
}

/* Replies, if it returns false. */
static bool read_periods(struct call *call, enum span *by)
{
	if (!range_parse(call->words[2], clock_date(), &(struct range){ 0 }))
		return reject_word(
			call, call->words[2],
			"a period: all, month, today, hour, 2026-12, 2026-12-25, 2026-12-25T03 or FIRST..LAST, the earlier one first");
	return span_parse(call->words[3], by) ||
	       reject_word(call, call->words[3],
			   "a span: all, month, day or hour");
}

static void start_report(struct daemon *daemon, struct call *call, int64_t uid)
{
	struct reader *reader;
	enum span by = SPAN_ALL;

	if (!read_periods(call, &by))
		return;
	reader = malloc(sizeof(*reader));
	if (!reader) {
		call_finish(call, READING, -ENOMEM);
		return;
	}
	*reader = (struct reader){ .waiter = waiter_for(call->peer, take_turn),
				   .later.abandoned = on_gone,
				   .usage = daemon->usage,
				   .report = report_for(call->words[2], by,
							uid) };
	call_reply_later(call, &reader->later, REPLY_LIMIT_MS);
	ask_for_turn(&reader->later);
}

static void list_rows(struct daemon *daemon, struct call *call)
{
	uint32_t uid = call->peer->privileged ? UID_ANY : call->peer->uid;

	if (read_permitted_uid(call, 4, &uid))
		start_report(daemon, call, uid);
}

static void list_totals(struct daemon *daemon, struct call *call)
{
	start_report(daemon, call, UID_OF_TOTALS);
}

static void list_clients(struct daemon *daemon, struct call *call)
{
	start_report(daemon, call, UID_OF_CLIENTS);
}

const struct handler report_handlers[] = {
	{ "usage rows", .run = list_rows },
	{ "usage totals", .run = list_totals },
	{ "usage clients", .run = list_clients },
	{ 0 },
};
