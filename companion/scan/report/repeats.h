/* Counts what comes again, in bounded memory. */
#ifndef COMPANION_SCAN_REPORT_REPEATS_H
#define COMPANION_SCAN_REPORT_REPEATS_H

#include <stddef.h>

struct repeat {
	char *text;
	size_t count;
	size_t files,
		last_file; /* in how many it came, and the number of the last */
	void *data; /* the caller's own, NULL at first */
};

/* All zeros is an empty table. */
struct repeats {
	void *tree;
	struct repeat **items; /* in the order of their first coming */
	size_t count;
	size_t bytes;
};

/* Counts the text once more. NULL if it is new and the table is full. */
struct repeat *repeats_add(struct repeats *repeats, const char *text,
			   size_t file);

void repeats_free(struct repeats *repeats);

#endif
