/* The findings of an earlier scan, which a device has accepted. */
#ifndef COMPANION_SCAN_REPORT_BASELINE_H
#define COMPANION_SCAN_REPORT_BASELINE_H

#include "companion/json.h"

/* All zeros is one that has nothing. */
struct baseline {
	void *keys;
};

/* Reads what `scan --json` wrote. False, with the error printed. */
bool baseline_read(struct baseline *baseline, const char *path);

/*
 * Whether it has the JSON record of a finding or an event. Folders, lines and offsets
 * are not compared, since they change from build to build.
 */
bool baseline_has(const struct baseline *baseline, struct json_object *record);

void baseline_free(struct baseline *baseline);

#endif
