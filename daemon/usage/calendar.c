#include "daemon/usage/calendar.h"

#include <stdio.h>
#include <string.h>

#define HOUR 3600
#define DOTS ".."

struct span_word {
	const char *word;
	enum span span;
};

static struct period period_of(const struct tm *date, enum span span)
{
	struct period period = { "" };
	char whole[64] = "";

	strftime(whole, sizeof(whole), "%Y-%m-%dT%H", date);
	memcpy(period.name, whole, span);
	return period;
}

static struct tm local(time_t time)
{
	struct tm date = { 0 };

	localtime_r(&time, &date);
	return date;
}

struct period period_at(time_t time, enum span span)
{
	struct tm date = local(time);

	return period_of(&date, span);
}

static time_t start_after(const struct period *period, int periods)
{
	char whole[] = "0000-01-01T00";
	size_t length = strlen(period->name);
	struct tm date = { .tm_isdst = -1 };

	memcpy(whole, period->name, length);
	strptime(whole, "%Y-%m-%dT%H", &date);
	date.tm_mon += length == SPAN_MONTH ? periods : 0;
	date.tm_mday += length == SPAN_DAY ? periods : 0;
	return mktime(&date) + (length == SPAN_HOUR ? periods * HOUR : 0);
}

static bool holds(const struct period *period, time_t time)
{
	return !strcmp(period_at(time, (enum span)strlen(period->name)).name,
		       period->name);
}

/* An hour comes twice when summer time ends, and mktime() may give either. */
time_t period_start(const struct period *period)
{
	time_t start = start_after(period, 0);

	return holds(period, start - 1) ? start - HOUR : start;
}

time_t period_end(const struct period *period)
{
	time_t end = start_after(period, 1);

	return holds(period, end) ? end + HOUR : end;
}

/* It is a name if the date that it stands for has it, which 2026-02-30 fails. */
static bool period_parse(const char *text, size_t length, struct period *period)
{
	char whole[] = "0000-00-01T00";
	struct tm date = { 0 };

	if (length != SPAN_MONTH && length != SPAN_DAY && length != SPAN_HOUR)
		return false;
	memcpy(whole, text, length);
	if (!strptime(whole, "%Y-%m-%dT%H", &date))
		return false;
	timegm(&date);
	*period = period_of(&date, (enum span)length);
	return !memcmp(period->name, text, length);
}

static bool find_span(const struct span_word *words, const char *word,
		      enum span *span)
{
	while (words->word && strcmp(words->word, word) != 0)
		words++;
	*span = words->span;
	return words->word != NULL;
}

static bool read_end(const char *text, size_t length, time_t now,
		     struct period *period)
{
	static const struct span_word present[] = { { "all", SPAN_ALL },
						    { "month", SPAN_MONTH },
						    { "today", SPAN_DAY },
						    { "hour", SPAN_HOUR },
						    { 0 } };
	char word[sizeof(period->name)];
	enum span span;

	snprintf(word, sizeof(word), "%.*s", (int)length, text);
	if (!find_span(present, word, &span))
		return period_parse(text, length, period);
	*period = period_at(now, span);
	return true;
}

bool range_parse(const char *word, time_t now, struct range *range)
{
	const char *dots = strstr(word, DOTS),
		   *last = dots ? dots + strlen(DOTS) : word;

	return read_end(word, dots ? (size_t)(dots - word) : strlen(word), now,
			&range->first) &&
	       read_end(last, strlen(last), now, &range->last) &&
	       strncmp(range->first.name, range->last.name,
		       strlen(range->last.name)) <= 0;
}

bool span_parse(const char *word, enum span *span)
{
	static const struct span_word words[] = { { "all", SPAN_ALL },
						  { "month", SPAN_MONTH },
						  { "day", SPAN_DAY },
						  { "hour", SPAN_HOUR },
						  { 0 } };

	return find_span(words, word, span);
}

/* Day 0 of a month is the last of the month before. */
static struct tm cycle_start(const struct tm *today, int months_on,
			     unsigned int start_day)
{
	struct tm date = { .tm_year = today->tm_year,
			   .tm_mon = today->tm_mon + months_on + 1 };

	timegm(&date);
	if ((int)start_day < date.tm_mday)
		date.tm_mday = (int)start_day;
	return date;
}

struct range cycle_at(time_t time, unsigned int start_day)
{
	struct tm today = local(time);
	int months_on =
		today.tm_mday < cycle_start(&today, 0, start_day).tm_mday ? -1
									  : 0;
	struct tm first = cycle_start(&today, months_on, start_day);
	struct tm last = cycle_start(&today, months_on + 1, start_day);

	last.tm_mday--;
	timegm(&last);
	return (struct range){ period_of(&first, SPAN_DAY),
			       period_of(&last, SPAN_DAY) };
}

unsigned int seconds_to_next(time_t time, unsigned int interval)
{
	struct tm date = local(time);
	unsigned int past =
		(unsigned int)(60 * date.tm_min + date.tm_sec) % HOUR;
	unsigned int wait = interval - past % interval;

	return past + wait < HOUR ? wait : HOUR - past;
}
