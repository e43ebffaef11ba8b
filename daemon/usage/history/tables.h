/* What the files of this folder share. */
#ifndef DAEMON_USAGE_HISTORY_TABLES_H
#define DAEMON_USAGE_HISTORY_TABLES_H

#include "daemon/usage/history/history.h"

/* clang-format off */
#define COUNTERS "rx_bytes, rx_packets, tx_bytes, tx_packets"
#define OWNER "uid, interface, tag, foreground"
#define ADDING_UP \
	" ON CONFLICT (span, period, " OWNER ") DO UPDATE SET " \
	"rx_bytes = rx_bytes + excluded.rx_bytes, rx_packets = rx_packets + excluded.rx_packets, " \
	"tx_bytes = tx_bytes + excluded.tx_bytes, tx_packets = tx_packets + excluded.tx_packets"
#define COUNTER_VALUES(of) \
	NUMBER((of).way[RX].bytes), NUMBER((of).way[RX].packets), \
	NUMBER((of).way[TX].bytes), NUMBER((of).way[TX].packets)
/* clang-format on */

/* The finest first. */
#define SPAN_COUNT 3
extern const enum span history_spans[SPAN_COUNT];

/* Reads OWNER and COUNTERS, or the same with a slot for the interface. */
struct entry entry_in(sqlite3_stmt *row);

/* The kernel's counters as the history has them, while it takes in the readings. */
struct tally {
	int64_t first_uid, last_uid; /* it leaves all others out */
	struct dating dating;
	struct array counters; /* of `struct entry`, by source */
	/* These two are of the last reading. */
	struct array gains;
	struct date_change change;
};

struct tally tally_read(struct database *database, int64_t first_uid,
			int64_t last_uid);
void tally_free(struct tally *tally);

/* False if it has had that reading. A want of memory is the database's failure. */
bool tally_follow(struct database *database, struct tally *tally,
		  const struct reading *reading);

/* Writes the difference between the two. */
void tally_write(struct database *database, const struct array *stored,
		 const struct tally *tally);

/* Moves the rows that a wrong clock has dated. */
void history_correct_dates(struct database *database,
			   const struct date_change *change);

/* Both return whether they have removed anything. */
bool history_drop_old(struct database *database, enum span span);
bool history_shrink(struct database *database, int64_t max_bytes, int64_t now);

/* The time before which rows of that span and kind of uid are missing, or 0. */
int64_t history_whole_from(struct database *database, enum span span,
			   int64_t uid);

#endif
