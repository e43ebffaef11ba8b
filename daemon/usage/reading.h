/*
 * The kernel's counters at one moment, and the readings that the daemon remembers. Counters
 * only grow, so a file can take any of them in order, and no byte counts twice. That gives
 * each byte its date even if the disk was full, or the file has to start again.
 */
#ifndef DAEMON_USAGE_READING_H
#define DAEMON_USAGE_READING_H

#include "daemon/model/accounts/accounts.h"
#include "daemon/usage/dating.h"

struct reading {
	struct moment moment;
	struct array entries; /* in the order of entry_compare_by_source() */
	/* Unless it is UID_ANY, this uid's counters were removed just afterwards. */
	uint32_t forgotten_uid;
	bool only_its_tags;
};

/* Takes the entries over, and leaves out as many older readings as it must. */
void readings_add(struct array *readings, struct reading *reading);
void readings_free(struct array *readings);

#endif
