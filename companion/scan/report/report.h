/* What scan prints: each finding as it comes, and then the summary. */
#ifndef COMPANION_SCAN_REPORT_REPORT_H
#define COMPANION_SCAN_REPORT_REPORT_H

#include "companion/options.h"
#include "companion/scan/callers/callers.h"
#include "companion/scan/report/baseline.h"
#include "companion/scan/report/events.h"
#include "companion/scan/report/programs.h"
#include "companion/scan/suggest/suggest.h"

struct report {
	const struct options *options;
	struct scanned_file file; /* the one that is being read */
	struct callers
		*callers; /* NULL unless an image has a vendor's policy */
	/* A folder's report groups repeats, and has a summary by program. */
	bool of_folder;
	size_t files_read, files_passed_over, bad_files;
	size_t platform_files; /* among those that were read */

	/* The rest is the report's own, and the summary's. */
	struct rule_file
		*files; /* the rules in force, after any drafted lines */
	struct baseline baseline;
	size_t failing,
		accepted; /* the second would fail, but for the baseline */
	size_t answers[ANSWER_COUNT];
	size_t direct_calls;
	size_t hidden_repeats;
	size_t introduced; /* the number of the last file with a printed finding */
	const struct strings *domains; /* of the call that is being judged */
	bool is_by_name; /* their programs only name its file */
	bool is_for_first_domain;
	struct add_on_use add_ons;
	struct repeats repeats;
	struct programs programs;
	struct events events;
	struct suggestions suggestions;
};

/* False, with the error printed, if the baseline cannot be read. */
bool report_begin(struct report *report, const struct options *options);

/* Where a reader puts what it finds in `report->file`. */
struct sink report_sink(struct report *report);

/* Takes a jump of the platform's. Those come before any call. The context is the report. */
void report_jump(void *context, const struct scanned_file *file,
		 const struct event *event);

/* Prints the summary, frees the report and returns the exit status. */
enum status report_end(struct report *report);

#endif
