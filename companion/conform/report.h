/* The results of a conformance run, printed as TAP or as JSON. */
#ifndef COMPANION_CONFORM_REPORT_H
#define COMPANION_CONFORM_REPORT_H

#include <stdbool.h>
#include <stddef.h>

/* Starts zeroed. Running out of memory ends the program. */
struct conformance {
	struct conform_check *checks;
	size_t count;
	const char *
		gap; /* why it is no answer unless a check has failed, or NULL */
};

/*
 * Starts a check, which passes unless it is given a finding or skipped. `part`
 * must outlive the report. An optional check's findings do not fail the run.
 */
void conform_check(struct conformance *report, const char *part,
		   const char *name);
void conform_optional(struct conformance *report);

/* Fails the current check. The arguments may hold any bytes. */
void conform_finding(struct conformance *report, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Names an exemption that the current check accepted. It fails nothing. */
void conform_exemption(struct conformance *report, const char *text);

/* Says why the current check could not be made. A finding outweighs it. */
void conform_skip(struct conformance *report, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

bool conform_failed(const struct conformance *report);
void conform_print_tap(const struct conformance *report);
void conform_print_json(const struct conformance *report);
void conform_report_free(struct conformance *report);

#endif
