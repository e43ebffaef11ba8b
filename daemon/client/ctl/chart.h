/* Usage as a table, with a bar for each row on a terminal. */
#ifndef DAEMON_CLIENT_CTL_CHART_H
#define DAEMON_CLIENT_CTL_CHART_H

#include "daemon/client/ctl/report.h"

struct chart {
	FILE *to;
	int columns; /* of the terminal, or 0 for no bars */
	bool has_blocks; /* it shows UTF-8 */
	struct array lines; /* whoever adds rows frees them */
};

struct chart chart_for_output(void);

/*
 * Ends a line that has `used` characters, with a bar in which `whole` fills the rest.
 * `light` of the `bytes` are drawn in a lighter shade.
 */
void chart_end_line(const struct chart *chart, int used, uint64_t bytes,
		    uint64_t light, uint64_t whole);

/* Joins each row's two sets. A report by period also joins its uids. */
void chart_add(struct chart *chart, const struct report *report,
	       const struct report_row *row);

/* False without memory. */
bool chart_print(struct chart *chart, const struct report *report,
		 const char *period);

#endif
