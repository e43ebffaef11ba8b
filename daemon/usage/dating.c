#include "daemon/usage/dating.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/kernel/clock.h"
#include "daemon/usage/calendar.h"

#define HOUR 3600
#define DAY 86400
/* Two sources of the same time may differ by this much. */
#define RETURN_SLACK 900
/* A clock before 2020 has not been set. */
#define FIRST_TRUE_TIME 1577836800

/* A way to explain a lag by earlier jumps. */
struct undoing {
	struct dating dating;
	struct date_change change;
	int64_t rest; /* what no jump explains */
	int64_t largest; /* of the jumps that it takes back */
	bool are_gaps;
	int64_t began; /* where the first of them has left from */
	int64_t age; /* of the oldest one, in the time that the machine has run */
};

static void add_shift(struct dating *dating, struct date_change *change,
		      int64_t from, int64_t by)
{
	change->was_wrong = true;
	change->first = MIN(change->first, from);
	change->shifts[change->shift_count++] = (struct shift){ from, by };
	for (size_t i = 0; i < dating->jump_count; i++)
		if (dating->jumps[i].landed >= from)
			dating->jumps[i].landed += by;
	if (dating->doubted_from && dating->doubted_from >= from)
		dating->doubted_from += by;
}

static void remove_jump(struct dating *dating, const struct jump *jump)
{
	size_t at = (size_t)(jump - dating->jumps);

	memmove(&dating->jumps[at], jump + 1,
		(--dating->jump_count - at) * sizeof(*jump));
}

static bool is_recent(const struct dating *dating, const struct jump *jump)
{
	return dating->run - jump->run < DAY;
}

/* The smallest of the old jumps, or else of all. */
static const struct jump *least_jump(const struct dating *dating)
{
	const struct jump *least = dating->jumps;

	for (size_t i = 1; i < dating->jump_count; i++) {
		const struct jump *each = &dating->jumps[i];

		if (each->size < least->size &&
		    is_recent(dating, each) == is_recent(dating, least))
			least = each;
	}
	return least;
}

/* The clock has done something else meanwhile. A move of all dates can still be undone. */
static void expect_no_return(struct dating *dating)
{
	if (dating->undone.from)
		dating->undone = (struct shift){ 0 };
}

static void add_jump(struct dating *dating, const struct jump *jump)
{
	expect_no_return(dating);
	if (jump->size <= CLOCK_SLACK)
		return;
	if (dating->jump_count == MAX_JUMPS)
		remove_jump(dating, least_jump(dating));
	dating->jumps[dating->jump_count++] = *jump;
}

/* A clock that comes up from a boot may have been off again since it went back. */
static bool has_returned(const struct dating *dating, int64_t size)
{
	const struct shift *undone = &dating->undone;
	int64_t most = undone->from && dating->was_set
			       ? undone->by + RETURN_SLACK
			       : 2 * undone->by;

	return undone->by && size > undone->by - RETURN_SLACK && size < most;
}

/*
 * Earlier dates move with a clock that is set ahead, if they are known to be wrong: it had not
 * been set, it was wrong to move them back, or it has been behind since the boot.
 */
static void go_ahead(struct dating *dating, int64_t size, bool is_same_boot,
		     struct date_change *change)
{
	struct jump jump = { dating->time + size, size, dating->run,
			     !is_same_boot };

	if (dating->time < FIRST_TRUE_TIME) {
		add_shift(dating, change, 0, size);
		return;
	}
	if (is_same_boot && has_returned(dating, size)) {
		struct shift back = { dating->undone.from,
				      MIN(dating->undone.by, size) };

		add_shift(dating, change, back.from, back.by);
		dating->undone = (struct shift){ 0 };
		if (back.from)
			jump = (struct jump){ back.from + back.by, back.by,
					      dating->run, true };
		else
			jump.size -= back.by;
		size -= back.by;
	}
	if (dating->doubted_from && size) {
		add_shift(dating, change, dating->doubted_from, size);
		jump.landed = MIN(jump.landed, dating->doubted_from);
		jump.is_gap = true;
	}
	add_jump(dating, &jump);
}

/* The newest jump that is large enough, or else the largest. */
static struct jump *find_culprit(struct dating *dating, int64_t lag,
				 bool only_recent)
{
	struct jump *largest = NULL;

	for (size_t i = dating->jump_count; i--;) {
		struct jump *each = &dating->jumps[i];

		if (only_recent && !is_recent(dating, each))
			break;
		if (each->size >= lag - CLOCK_SLACK)
			return each;
		if (!largest || each->size > largest->size)
			largest = each;
	}
	return largest;
}

static struct undoing undo_jumps(const struct dating *dating,
				 const struct date_change *change,
				 bool only_recent)
{
	struct undoing way = { .dating = *dating,
			       .change = *change,
			       .rest = dating->lag,
			       .are_gaps = true,
			       .began = dating->time };
	struct jump *jump;

	while (way.rest > CLOCK_SLACK &&
	       (jump = find_culprit(&way.dating, way.rest, only_recent))) {
		int64_t part = MIN(jump->size, way.rest);

		way.largest = MAX(way.largest, jump->size);
		way.age = MAX(way.age, dating->run - jump->run);
		way.are_gaps &= jump->is_gap;
		way.began = MIN(way.began, jump->landed - jump->size);
		way.rest -= part;
		jump->size -= part;
		add_shift(&way.dating, &way.change, jump->landed, -part);
		if (jump->size <= CLOCK_SLACK)
			remove_jump(&way.dating, jump);
	}
	return way;
}

/*
 * A clock that is set back by about as much as it has just jumped was wrong in between.
 * Of a gap, any part may have been wrong.
 * One that comes up from a boot must fit better: it may be the saved date of a machine
 * without a battery, which lacks the time that has run since.
 */
static bool takes_back(const struct dating *dating, const struct undoing *way)
{
	int64_t taken = dating->lag - way->rest;

	if (!dating->was_set)
		return way->rest <= CLOCK_SLACK &&
		       2 * dating->lag >= way->largest;
	return taken && way->rest <= MAX(CLOCK_SLACK, MIN(taken, DAY)) &&
	       (dating->lag <= DAY || way->are_gaps ||
		2 * dating->lag >= way->largest);
}

/* A clock that may have been reset must outlast the dates that it denies. */
static int64_t patience(const struct dating *dating, const struct undoing *way)
{
	int64_t age = way->rest > DAY ? dating->run : way->age;

	if (dating->lag <= HOUR)
		return dating->lag;
	if (dating->lag <= DAY || (dating->was_set && way->rest <= DAY))
		return DAY;
	return MAX(DAY, age - dating->waited);
}

/* Returns whether the clock is believed. */
static bool go_back(struct dating *dating, struct date_change *change)
{
	struct undoing way = undo_jumps(dating, change, true);

	if (!takes_back(dating, &way)) {
		way = undo_jumps(dating, change, false);
		if (dating->waited < patience(dating, &way))
			return false;
	}
	/* What is left within the slack moves no date. */
	way.dating.time -=
		dating->lag - (way.rest <= CLOCK_SLACK ? way.rest : 0);
	way.began = MIN(way.began, way.dating.time);
	if (way.rest > DAY) {
		add_shift(&way.dating, &way.change, 0, -way.rest);
		way.dating.undone = (struct shift){
			0,
			way.rest + (dating->undone.from ? 0 : dating->undone.by)
		};
	} else if (way.largest && way.are_gaps) {
		way.dating.undone = (struct shift){ way.began, dating->lag };
	}
	way.change.was_wrong = true;
	way.change.first = MIN(way.change.first, way.dating.time);
	*dating = way.dating;
	*change = way.change;
	return true;
}

/*
 * The first date that an unset clock gets may be a saved one, so it counts as that of a boot.
 * Time that the clock is set forward by counts as waited, up to a day.
 */
static void note_lag(struct dating *dating, int64_t lag, int64_t elapsed,
		     bool is_same_boot)
{
	bool was_unset = dating->time - dating->lag < FIRST_TRUE_TIME;

	if (!is_same_boot)
		dating->doubted_from = dating->time;
	if (!dating->lag || lag > dating->lag + CLOCK_SLACK || was_unset) {
		expect_no_return(dating);
		dating->waited = 0;
		dating->was_set = is_same_boot && !was_unset;
	} else if (is_same_boot) {
		dating->waited += elapsed + MIN(dating->lag - lag, DAY);
	}
	dating->lag = lag;
}

/* `dating->time` is where the clock should be by now. Returns whether the dates go on smoothly. */
static bool follow_clock(struct dating *dating, int64_t clock, int64_t elapsed,
			 bool is_same_boot, struct date_change *change)
{
	int64_t lag = dating->time - clock;

	if (lag > CLOCK_SLACK) {
		note_lag(dating, lag, elapsed, is_same_boot);
		if (clock < FIRST_TRUE_TIME || !go_back(dating, change))
			return true;
	} else if (lag < -CLOCK_SLACK) {
		go_ahead(dating, -lag, is_same_boot, change);
		dating->time = clock;
	} else {
		dating->time = MAX(clock, dating->time - elapsed);
	}
	dating->lag = dating->waited = dating->doubted_from = 0;
	return !change->was_wrong && lag >= -CLOCK_SLACK;
}

bool dating_follow(struct dating *dating, const struct moment *moment,
		   struct date_change *change)
{
	bool has_new_maps = strcmp(dating->maps_id, moment->maps_id) != 0;
	/* Format 1 of the history had no uptime. */
	bool is_same_boot = !has_new_maps && dating->uptime;
	int64_t elapsed = is_same_boot ? moment->uptime / NS_PER_SECOND -
						 dating->uptime / NS_PER_SECOND
				       : 0;
	bool is_smooth;

	if (is_same_boot && moment->uptime <= dating->uptime)
		return false;
	/* A boot takes a second, which parts its dates from those before it. */
	dating->time = *dating->maps_id ? dating->time + elapsed + has_new_maps
					: moment->clock;
	if (has_new_maps)
		dating->doubted_from = 0;
	dating->run += elapsed;
	dating->uptime = moment->uptime;
	memcpy(dating->maps_id, moment->maps_id, MAPS_ID_SIZE);
	*change = (struct date_change){ .has_new_maps = has_new_maps,
					.first = INT64_MAX,
					.last = dating->time };
	is_smooth = follow_clock(dating, moment->clock, elapsed, is_same_boot,
				 change);
	change->now = dating->time;
	change->date =
		dating->time - (is_smooth ? MIN(elapsed, DATED_BACK) : 0);
	return true;
}

int64_t date_corrected(const struct date_change *change, int64_t date)
{
	date = MIN(date, change->last);
	for (size_t i = 0; i < change->shift_count; i++)
		if (date >= change->shifts[i].from)
			date += change->shifts[i].by;
	return MIN(date, change->now);
}

bool dating_may_part(const struct dating *dating, int64_t earlier,
		     int64_t later)
{
	return (earlier < dating->doubted_from &&
		dating->doubted_from <= later) ||
	       (earlier < dating->undone.from && dating->undone.from <= later);
}

bool dating_has_news(const struct dating *stored, const struct dating *now)
{
	enum span span = now->lag ? SPAN_HOUR : SPAN_DAY;

	return !stored->lag != !now->lag || now->time < stored->time ||
	       stored->jump_count != now->jump_count ||
	       strcmp(period_at(stored->time, span).name,
		      period_at(now->time, span).name) != 0;
}
