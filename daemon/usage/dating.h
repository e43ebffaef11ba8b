/*
 * The time that usage is dated by. It follows a clock that jumps ahead, since that is what
 * days without power look like. It follows one that goes back only for a reason, and until
 * then goes on by the time that the machine runs. No I/O.
 */
#ifndef DAEMON_USAGE_DATING_H
#define DAEMON_USAGE_DATING_H

#include "daemon/kernel/types.h"

/* A smaller step of the clock is an ordinary correction. */
#define CLOCK_SLACK 60
/* A reading at the start of an hour holds what the hour before it carried. */
#define DATED_BACK 3
#define MAX_JUMPS 16

/* When the kernel's counters were read. */
struct moment {
	char maps_id
		[MAPS_ID_SIZE]; /* another one has started from zero, as after a reboot */
	int64_t clock;
	int64_t uptime; /* in nanoseconds; it puts the moments of the same maps in order */
};

struct jump {
	int64_t landed, size;
	int64_t run; /* the dating's, at the jump */
	bool is_gap; /* it includes a time without power */
};

/* Moves the dates from that one on. */
struct shift {
	int64_t from, by;
};

/* Its times are in seconds. A new one has zeros. */
struct dating {
	char maps_id[MAPS_ID_SIZE]; /* these two are of the last moment */
	int64_t uptime;
	int64_t time;
	int64_t run; /* how long the machine has run, over all boots */
	int64_t lag; /* of a clock that is not believed, or 0 */
	int64_t waited; /* how long that clock has run */
	bool was_set; /* it went back while the machine ran */
	int64_t doubted_from; /* the date of the boot, if the clock has been behind since then */
	struct shift
		undone; /* what puts the dates back, if the clock was wrong to move them */
	size_t jump_count;
	struct jump jumps[MAX_JUMPS]; /* the oldest first */
};

/* What a moment means for the usage. */
struct date_change {
	bool has_new_maps;
	int64_t now;
	int64_t date; /* for what is new */
	/* If the clock was wrong, the earlier dates between `first` and `last` change. */
	bool was_wrong;
	int64_t first, last;
	size_t shift_count;
	struct shift shifts[MAX_JUMPS + 1];
};

/* False, and no change, if it has seen that moment or a later one. */
bool dating_follow(struct dating *dating, const struct moment *moment,
		   struct date_change *change);

/* The right date for an earlier one. */
int64_t date_corrected(const struct date_change *change, int64_t date);

/* Whether a correction that may still come would move only the later of two dates. */
bool dating_may_part(const struct dating *dating, int64_t earlier,
		     int64_t later);

/* Whether it is worth a write. It is at least once a day, and each hour while the clock is behind. */
bool dating_has_news(const struct dating *stored, const struct dating *now);

#endif
