/* The events that scan has found. Repeats are only counted. */
#ifndef COMPANION_SCAN_REPORT_EVENTS_H
#define COMPANION_SCAN_REPORT_EVENTS_H

#include "companion/scan/calls/sink.h"
#include "companion/scan/report/place.h"
#include "companion/scan/report/repeats.h"

/* All zeros is an empty list. */
struct events {
	struct repeats repeats;
	size_t denials, tool_failures, platform_jumps;
	size_t left_out; /* of the JSON list, which has to be kept until the end */
};

/* These count the event, and print it or keep it for JSON if it is new. */
void events_print(struct events *events, const struct scanned_file *file,
		  const struct event *event);
void events_keep(struct events *events, const struct scanned_file *file,
		 const struct event *event, bool accepted);

struct json_object *events_record(const struct scanned_file *file,
				  const struct event *event);

/* Writes those that were kept, as members of the JSON document. */
void events_json(struct events *events);

/* Prints a line for each that came more than once. */
void events_print_repeats(const struct events *events);

void events_free(struct events *events);

#endif
