/* What scan prints: each finding as it comes, and then the summary. */
#ifndef COMPANION_SCAN_REPORT_REPORT_H
#define COMPANION_SCAN_REPORT_REPORT_H

#include "companion/options.h"
#include "companion/scan/report/events.h"
#include "companion/scan/report/programs.h"
#include "companion/scan/suggest/suggest.h"

struct report {
	const struct options *options;
	struct scanned_file file; /* the one that is being read */
	/* A folder's report groups repeats, and has a summary by program. */
	bool of_folder;
	size_t files_read, files_passed_over, bad_files;

	/* The rest is the report's own. */
	size_t answers[ANSWER_COUNT];
	size_t direct_calls;
	size_t hidden_repeats;
	size_t introduced; /* the number of the last file with a printed finding */
	struct repeats repeats;
	struct programs programs;
	struct events events;
	struct suggestions suggestions;
};

void report_begin(struct report *report, const struct options *options);

/* Where a reader puts what it finds in `report->file`. */
struct sink report_sink(struct report *report);

/* Prints the summary, frees the report and returns the exit status. */
enum status report_end(struct report *report);

#endif
