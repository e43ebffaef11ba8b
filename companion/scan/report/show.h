/* One finding, for people or as JSON. */
#ifndef COMPANION_SCAN_REPORT_SHOW_H
#define COMPANION_SCAN_REPORT_SHOW_H

#include "companion/scan/calls/finding.h"
#include "companion/scan/report/place.h"

/* `add_on` is a shipped one that would allow the command, or NULL. */
void show_finding(const struct scanned_file *file,
		  const struct finding *finding, const char *add_on);
struct json_object *show_finding_json(const struct scanned_file *file,
				      const struct finding *finding,
				      const char *add_on);

/* These two go before a file's first finding. */
void show_domains(const struct scanned_file *file,
		  const struct strings *domains, bool is_by_name);
void show_what_it_can_send(const struct scanned_file *file);

#endif
