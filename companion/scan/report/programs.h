/* The summary by program: each file that has a finding. */
#ifndef COMPANION_SCAN_REPORT_PROGRAMS_H
#define COMPANION_SCAN_REPORT_PROGRAMS_H

#include "companion/scan/report/add_ons.h"
#include "companion/scan/report/place.h"

/* Past this many, the rest share one row, so that memory stays bounded. */
#define PROGRAMS_MAX 2000

/* All zeros is an empty list. */
struct programs {
	struct program *items;
	size_t count;
	size_t last_file;
};

/* `domains` are those that may send the finding's command. */
void programs_add(struct programs *programs, const struct scanned_file *file,
		  const struct finding *finding, bool is_direct,
		  const struct strings *domains,
		  const struct add_on_use *add_ons);

void programs_print(const struct programs *programs);

/* As a rule file's comments: those with commands that no draft can cover. */
void programs_print_unread(const struct programs *programs);

void programs_json(const struct programs *programs);
void programs_free(struct programs *programs);

#endif
