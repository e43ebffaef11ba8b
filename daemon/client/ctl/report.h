/* The daemon's counters, as netutilsctl reads and prints them. */
#ifndef DAEMON_CLIENT_CTL_REPORT_H
#define DAEMON_CLIENT_CTL_REPORT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/array.h"

enum figure {
	RX_BYTES,
	RX_PACKETS,
	TX_BYTES,
	TX_PACKETS,
	FIGURE_COUNT
};

struct report_row {
	char interface[64];
	uint64_t figures[FIGURE_COUNT];
	uint32_t uid;
	uint32_t tag;
	char set[16];
	char period[16]; /* empty unless the report is by period */
	/* Bytes a second, once report_compare() has run. */
	uint64_t rx_rate, tx_rate;
};

struct report {
	struct array rows;
	bool of_apps; /* or else of interfaces, with no uid, tag or set */
	bool has_rates;
	bool by_period; /* each row ends in one */
	char ending[32]; /* the text of the final reply */
	bool broken; /* a line could not be read or kept */
};

struct report report_empty(bool of_apps);

/* A netutils_reply_fn for the rows and totals of `traffic` and `usage`, on a report. */
void report_add_line(void *context, int code, const char *line);

/* Works out the rates since an earlier report, whose order it changes. */
void report_compare(struct report *report, struct report *earlier,
		    double seconds);

uint64_t report_row_bytes(const struct report_row *row);

/* The order of the output: by period, and then the largest first. */
void report_sort(struct report *report);

/* These print columns of a table, with 10 and 31 characters. */
void report_print_bytes(uint64_t bytes, FILE *to);
void report_print_owner(const struct report_row *row, FILE *to);

/* Both sort the rows. The table has at most `limit` rows. */
void report_print_table(struct report *report, size_t limit, FILE *to);
bool report_print_json(struct report *report, FILE *to);

#endif
