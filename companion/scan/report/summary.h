/* What ends scan's report. */
#ifndef COMPANION_SCAN_REPORT_SUMMARY_H
#define COMPANION_SCAN_REPORT_SUMMARY_H

#include "companion/scan/report/report.h"

/* How a refusal starts among the report's repeats. */
#define REPEAT_REFUSED "refused: "

void summary_print(const struct report *report);

/* Writes the JSON document's last members. */
void summary_json(struct report *report);

#endif
