/*
 * The file usage.db. Beside the history it holds the kernel's counters as they were at
 * the last save, and one transaction changes both. So whenever the daemon ends, the next
 * one finds exactly what is not saved yet.
 */
#ifndef DAEMON_USAGE_HISTORY_HISTORY_H
#define DAEMON_USAGE_HISTORY_HISTORY_H

#include "daemon/usage/calendar.h"
#include "daemon/usage/database.h"
#include "daemon/usage/reading.h"

#define HISTORY_MAX_BYTES (16 << 20)

extern const struct database_format history_format;

/*
 * Stores what is new in the readings, and the clients' addresses. It then drops what is too
 * old, or past `max_bytes`. With nothing new it writes nothing. Returns the history's time.
 * A reading that is saved gets its date in the place of its clock.
 */
struct dating history_save(struct database *database, struct array *readings,
			   const struct array *addresses, int64_t max_bytes);

/* Notes that all before that time is lost, so that reports say so. */
void history_start_again(struct database *database, int64_t time);

struct history_row {
	struct period period;
	struct entry entry;
};

/* A question to the history. Its answer comes in pages, and it holds nothing open between them. */
struct report {
	char range_word
		[32]; /* for range_parse(), since it may depend on the history's time */
	enum span by; /* each such period gets rows of its own */
	int64_t uid; /* as for ledger_read() */
	struct reading
		reading; /* of that uid; it may be older than the last save */
	struct array
		addresses; /* of the clients: those of the kernel, and then of each page */

	/* The first page sets these two. */
	struct range range;
	struct period
		whole_from; /* if it is not empty, the history has lost rows before it */
	struct dating dating; /* with all readings */
	struct array
		rows; /* the page, by period and then as entry_compare() has it */
	bool has_begun, has_ended;
	bool is_in_period; /* the period of `last` has more rows */
	struct history_row last;
};

struct report report_for(const char *range_word, enum span by, int64_t uid);
void report_free(struct report *report);

/* Replaces the page by the next one. What is new in the readings counts as part of the history. */
void report_read_page(struct database *database, const struct array *readings,
		      struct report *report);

#endif
