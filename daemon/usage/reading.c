#include "daemon/usage/reading.h"

#include <string.h>

#include "daemon/kernel/clock.h"
#include "daemon/usage/calendar.h"

#define MAX_READINGS 128
#define MAX_ENTRIES 65536

/* How far a reading's bytes would move, if they got the date of the next one. */
enum loss {
	LOSES_NOTHING,
	LOSES_HOUR,
	LOSES_DAY,
	LOSES_MONTH,
	LOSES_BYTES
};

static enum loss loss_without(const struct reading *reading,
			      const struct reading *next)
{
	struct period own = period_at(reading->moment.clock - DATED_BACK,
				      SPAN_HOUR),
		      later = period_at(next->moment.clock - DATED_BACK,
					SPAN_HOUR);

	if (reading->forgotten_uid != UID_ANY)
		return LOSES_BYTES;
	if (memcmp(own.name, later.name, SPAN_MONTH) != 0)
		return LOSES_MONTH;
	if (memcmp(own.name, later.name, SPAN_DAY) != 0)
		return LOSES_DAY;
	return memcmp(own.name, later.name, SPAN_HOUR) ? LOSES_HOUR
						       : LOSES_NOTHING;
}

static bool are_too_many(const struct array *readings)
{
	size_t entries = 0;

	for_each_item(const struct reading, each, readings)
		entries += each->entries.count;
	return readings->count > MAX_READINGS ||
	       (readings->count > 2 && entries > MAX_ENTRIES);
}

/* It is one of the older half, so that the last two days keep their hours. */
static size_t least_needed(const struct array *readings)
{
	const struct reading *all = readings->items;
	enum loss least_loss = LOSES_BYTES;
	size_t least = 0;

	for (size_t i = 0;
	     i <= (readings->count - 2) / 2 && least_loss > LOSES_HOUR; i++) {
		enum loss loss = loss_without(&all[i], &all[i + 1]);

		if (loss < least_loss) {
			least_loss = loss;
			least = i;
		}
	}
	return least;
}

static void drop(struct array *readings, size_t index)
{
	array_free(&((struct reading *)array_at(readings, index))->entries);
	array_remove(readings, index);
}

static int64_t boot_date(const struct reading *reading)
{
	return reading->moment.clock - reading->moment.uptime / NS_PER_SECOND;
}

/* The first reading after a start or a jump tells where the dates begin. */
static bool replaces_last(const struct array *readings,
			  const struct reading *reading)
{
	const struct reading *last =
		readings->count > 1 ? array_at(readings, readings->count - 1)
				    : NULL;

	return last &&
	       llabs(boot_date(last) - boot_date(last - 1)) <= CLOCK_SLACK &&
	       loss_without(last, reading) == LOSES_NOTHING;
}

void readings_add(struct array *readings, struct reading *reading)
{
	if (replaces_last(readings, reading))
		drop(readings, readings->count - 1);
	if (array_add(readings, reading))
		reading->entries = (struct array)ARRAY_OF(struct entry);
	while (are_too_many(readings))
		drop(readings, least_needed(readings));
}

void readings_free(struct array *readings)
{
	for_each_item(struct reading, each, readings)
		array_free(&each->entries);
	array_free(readings);
}
