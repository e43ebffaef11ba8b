/*
 * Periods of local time. A period is named 2026-12, 2026-12-25 or 2026-12-25T03, so that
 * names sort as times do, and an hour's name starts with that of its day. A change of
 * time zone renames no stored period.
 */
#ifndef DAEMON_USAGE_CALENDAR_H
#define DAEMON_USAGE_CALENDAR_H

#include <stdbool.h>
#include <time.h>

/* Each is the length of such a name. */
enum span {
	SPAN_ALL = 0,
	SPAN_MONTH = 7,
	SPAN_DAY = 10,
	SPAN_HOUR = 13
};

struct period {
	char name[SPAN_HOUR + 1];
};

/* From the start of one to the end of the other. Empty names set no bound. */
struct range {
	struct period first, last;
};

struct period period_at(time_t time, enum span span);

/* Its first second, and the first after it. */
time_t period_start(const struct period *period);
time_t period_end(const struct period *period);

/* all, month, today, hour, a period's name, or two of those as FIRST..LAST. */
bool range_parse(const char *word, time_t now, struct range *range);

/* all, month, day or hour. */
bool span_parse(const char *word, enum span *span);

/* The days of the cycle that holds `time`. In a short month it starts on the last day. */
struct range cycle_at(time_t time, unsigned int start_day);

/* Until the next multiple of `interval`, or the next hour if that is sooner. */
unsigned int seconds_to_next(time_t time, unsigned int interval);

#endif
