/* A machine with a modem, a disk that can fail and a clock that can be wrong, for the tests of usage. */
#ifndef TESTS_DAEMON_STANDIN_METER_RIG_H
#define TESTS_DAEMON_STANDIN_METER_RIG_H

#include "tests/daemon/standin/rig.h"
#include "tests/daemon/standin/standin.h"

#define MINUTE INT64_C(60)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)

enum disk {
	DISK_IS_FINE,
	DISK_IS_FULL, /* a file can use only the blocks that it has */
	DISK_IS_READ_ONLY,
	DISK_IS_BROKEN, /* no file opens */
	DISKS
};

enum damage {
	DAMAGE_EMPTIES,
	DAMAGE_REMOVES,
	DAMAGE_HALVES,
	DAMAGE_HEADER,
	DAMAGE_FIRST_TABLE,
	DAMAGES
};

/* It holds for SQLite's files. */
void disk_set(enum disk state);

/* `name` is usage.db or settings.db. */
void disk_damage(const char *name, enum damage how);

/* The daemon ends without a word, after that many more writes of a save. */
void end_daemon(unsigned int writes);

/* The kernel forgets its counts, and the clock runs on for that long. No daemon may run. */
void power_off(int64_t seconds);

/* Both tell the daemon, as the kernel does. */
void clock_step(int64_t seconds);
void machine_sleep(int64_t seconds);

/* Sets the clock to a local time such as 2027-04-30 20:00. */
void clock_set(const char *text);

/* rmnet0 receives that much for a uid, or for a client if that is UID_OF_CLIENTS. False if it is closed. */
bool modem_carry(int64_t uid, uint64_t tag, uint64_t bytes);
bool modem_is_closed(void);

/* What `plan show` says that the first plan has used, or -1. */
int64_t plan_used(void);

/* The bytes in the rows of a request, or -1 if it fails. */
int64_t bytes_in(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
