/*
 * The file usage.db. Beside the history it holds the kernel's counters as they were at
 * the last save, and one transaction changes both. So whenever the daemon ends, the next
 * one finds exactly what is not saved yet.
 */
#ifndef DAEMON_USAGE_HISTORY_H
#define DAEMON_USAGE_HISTORY_H

#include "daemon/model/accounts/accounts.h"
#include "daemon/usage/calendar.h"
#include "daemon/usage/database.h"
#include "daemon/usage/dating.h"

#define HISTORY_MAX_BYTES (16 << 20)

extern const struct database_format history_format;

/* The kernel's counters at one moment. */
struct reading {
	char maps_id[MAPS_ID_SIZE]; /* another one has started from zero */
	int64_t clock;
	struct array entries; /* of ledger_read_by_slot() */
	/* Unless it is UID_ANY, this uid's counters were removed just afterwards. */
	uint32_t forgotten_uid;
	bool only_its_tags;
};

struct history {
	struct database database;
	int64_t max_bytes;
	/* history_compare() sets the rest. */
	const struct reading *reading;
	struct dating saved, dating;
	enum clock_state clock_state;
	bool has_other_maps;
};

/* Finds what is new in the reading. The calls below count that as part of the history. */
void history_compare(struct history *history, const struct reading *reading);

/* Stores it, and drops what is too old or too much. With nothing new it writes nothing. */
void history_save(struct history *history);

struct history_query {
	struct range range;
	enum span by; /* each such period gets rows of its own */
	bool of_totals;
	uint32_t uid; /* or UID_ANY */
};

struct history_row {
	struct period period;
	struct entry entry;
};

void history_read(struct history *history, const struct history_query *query,
		  struct array *rows);

/* The bytes that the interface has carried on those days, in both directions. */
uint64_t history_bytes(struct history *history, const char *interface,
		       const struct range *days);

#endif
