#include "daemon/usage/meter.h"

#include <string.h>

#define QUARTER_HOUR 900
#define KEPT_DAYS 64
/* No cycle is this long, in any zone. */
#define PAST_ANY_CYCLE (INT64_C(33) * 86400)

static bool is_same_day(int64_t one, int64_t other)
{
	return !strcmp(period_at(one, SPAN_DAY).name,
		       period_at(other, SPAN_DAY).name);
}

/* Parts are counted and not timed, so a clock that jumps ahead removes none. */
static void make_room(struct meter *meter)
{
	struct meter_part *parts = meter->parts;
	size_t at = 0;

	while (at < KEPT_DAYS &&
	       !is_same_day(parts[at].time, parts[at + 1].time))
		at++;
	if (at < KEPT_DAYS)
		parts[at + 1].bytes += parts[at].bytes;
	else
		at = 0;
	memmove(&parts[at], &parts[at + 1],
		(--meter->part_count - at) * sizeof(*parts));
}

static bool joins_last(const struct meter *meter, int64_t time)
{
	int64_t last = meter->part_count
			       ? meter->parts[meter->part_count - 1].time
			       : -QUARTER_HOUR;

	return last / QUARTER_HOUR == time / QUARTER_HOUR &&
	       !dating_may_part(&meter->dating, last, time);
}

void meter_add(struct meter *meter, int64_t time, uint64_t bytes)
{
	meter->lifetime += bytes;
	if (joins_last(meter, time))
		bytes += meter->parts[--meter->part_count].bytes;
	if (meter->part_count == MAX_PARTS)
		make_room(meter);
	meter->parts[meter->part_count++] = (struct meter_part){ time, bytes };
}

/* A total falls for a moment when a blocked packet is refunded. Returns what it has gained. */
static uint64_t take_total(struct meter *meter, const struct reading *reading)
{
	uint64_t total = 0, gain;

	meter->unnamed = 0;
	for_each_item(const struct entry, each, &reading->entries) {
		if (each->uid > UID_OF_TOTALS)
			break;
		if (each->uid != UID_OF_TOTALS ||
		    strcmp(each->interface, meter->plan.interface) != 0)
			continue;
		total += counters_bytes(&each->counters);
		if (each->source & SLOT_UNNAMED)
			meter->unnamed += counters_bytes(&each->counters);
	}
	gain = total > meter->total ? total - meter->total : 0;
	meter->total += gain;
	return gain;
}

void meter_follow(struct meter *meter, const struct reading *reading)
{
	struct date_change change;
	uint64_t gain;

	if (!dating_follow(&meter->dating, &reading->moment, &change))
		return;
	for (size_t i = 0; change.was_wrong && i < meter->part_count; i++)
		meter->parts[i].time =
			date_corrected(&change, meter->parts[i].time);
	if (change.has_new_maps)
		meter->total = 0;
	gain = take_total(meter, reading);
	if (gain)
		meter_add(meter, change.date, gain);
}

void meter_start_at(struct meter *meter, const struct dating *dating,
		    const struct reading *reading)
{
	meter->dating = *dating;
	take_total(meter, reading);
}

struct range meter_cycle(const struct meter *meter)
{
	return cycle_at(meter->dating.time, meter->plan.start_day);
}

uint64_t meter_used(const struct meter *meter)
{
	struct range cycle = meter_cycle(meter);
	uint64_t used = 0;

	for (const struct meter_part *each = meter->parts;
	     each < meter->parts + meter->part_count; each++)
		if (meter->dating.time - each->time < PAST_ANY_CYCLE &&
		    strcmp(period_at(each->time, SPAN_DAY).name,
			   cycle.first.name) >= 0)
			used += each->bytes;
	return used;
}
