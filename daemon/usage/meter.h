/*
 * What one data plan has used. It is a value with a clock of its own, so that a copy in
 * memory, in the kernel or in a file can each be brought up to date. No I/O.
 */
#ifndef DAEMON_USAGE_METER_H
#define DAEMON_USAGE_METER_H

#include "daemon/config/data_plan.h"
#include "daemon/usage/calendar.h"
#include "daemon/usage/reading.h"

/* Change it with `struct meter`, whose bytes stay in the kernel for the next daemon. */
#define METER_VERSION 1

/* They cover the last 64 days that had traffic, and the last of them by the quarter of an hour. */
#define MAX_PARTS 160

struct meter {
	struct data_plan plan; /* first, so that config_find() finds a meter */
	struct dating dating;
	uint64_t total; /* the interface's in the kernel, at the last reading */
	uint64_t
		unnamed; /* the part of that which the kernel has under a link's index */
	uint64_t
		lifetime; /* all that it has counted; of two copies, the one with more is right */
	size_t part_count;
	struct meter_part {
		int64_t time;
		uint64_t bytes;
	} parts[MAX_PARTS];
};

/* Counts what is new in the reading. */
void meter_follow(struct meter *meter, const struct reading *reading);

/* For a meter that is made from another record, which has this reading already. */
void meter_start_at(struct meter *meter, const struct dating *dating,
		    const struct reading *reading);
void meter_add(struct meter *meter, int64_t time, uint64_t bytes);

struct range meter_cycle(const struct meter *meter);
uint64_t meter_used(const struct meter *meter);

#endif
