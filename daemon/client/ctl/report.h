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

enum report_kind {
	REPORT_OF_INTERFACES,
	REPORT_OF_APPS,
	REPORT_OF_CLIENTS
};

/* A history may have 400,000 rows in one period, so texts are the numbers of words.h. */
struct report_key {
	uint32_t interface;
	unsigned int period : 30;
	unsigned int is_client : 1;
	unsigned int is_foreground : 1;
	union {
		uint32_t uid;
		uint32_t hardware_address;
	};
	union {
		uint32_t tag;
		uint32_t address;
	};
};

struct report_row {
	struct report_key key;
	uint64_t figures[FIGURE_COUNT];
};

struct report {
	enum report_kind kind;
	bool by_period; /* each row ends in one */
	struct array rows;
	bool broken; /* a line could not be read or kept */
	bool has_rates;
	struct array earlier;
	double seconds; /* since those rows */
	size_t printed; /* how many rows are in the JSON so far */
};

struct report report_empty(enum report_kind kind);
void report_free(struct report *report);

/* Reads a row of `traffic` or `usage`. If it cannot, the report is broken. */
bool report_parse(struct report *report, const char *line,
		  struct report_row *row);

/* A netutils_reply_fn that adds each row to a report. */
void report_add_line(void *context, int code, const char *line);

/* Gives it rates since an earlier report, whose rows it takes over. */
void report_compare(struct report *report, struct report *earlier,
		    double seconds);

/* By owner, tag, interface and set. */
int report_key_compare(const void *left, const void *right);

/* The order of the output: by period, and then the largest first. */
int report_order(const struct report_key *one, uint64_t its_bytes,
		 const struct report_key *other, uint64_t other_bytes);
void report_sort(struct report *report);

/* These print columns of a table, with 10 and 31 characters. */
void report_print_bytes(uint64_t bytes, FILE *to);
void report_print_owner(const struct report_key *key, FILE *to);

/* It sorts the rows, and prints at most `limit`. */
void report_print_table(struct report *report, size_t limit, FILE *to);

/* Prints the rows as the next items of an array, and drops them. False without memory. */
bool report_print_items(struct report *report, FILE *to);

/* Prints them, keeps them, and ends the array. */
bool report_print_json(struct report *report, FILE *to);

#endif
