/* Keeps every part of routing in the kernel in line with the state. */
#ifndef DAEMON_ROUTING_SYNC_H
#define DAEMON_ROUTING_SYNC_H

#include <stdbool.h>

/* In the order in which they are synced. */
enum part {
	PART_TABLE_NUMBERS = 1 << 0,
	PART_GUARD = 1 << 1,
	PART_ROUTES = 1 << 2,
	PART_RULES = 1 << 3,
	PART_REFUSED_ROUTES = 1 << 4,
	PART_MARKS = 1 << 5,
	PART_OLD_CHAIN = 1 << 6,
	PART_SETTINGS = 1 << 7,
	PART_FORWARDING = 1 << 8,
	PART_CONNECTIONS = 1 << 9,
	ALL_PARTS = (1 << 10) - 1
};

/* Subscribes to the facts, and syncs every part. Logs why it returns false. */
bool sync_start(void);

/* The parts may differ from the state. A command syncs them without the delay. */
void sync_after(unsigned int parts, unsigned int milliseconds);

/* When only notes are left in the state: removes all that routing has made. */
int sync_reset(void);

#endif
