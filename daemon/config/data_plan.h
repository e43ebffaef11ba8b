/* A data plan, as --plan and `plan set` give it. */
#ifndef DAEMON_CONFIG_DATA_PLAN_H
#define DAEMON_CONFIG_DATA_PLAN_H

#include <net/if.h>
#include <stdbool.h>
#include <stdint.h>

#define MAX_PLANS 64

/* It has no padding, and spare bytes are 0. */
struct data_plan {
	char interface[IF_NAMESIZE];
	uint64_t cap, warning; /* in bytes */
	uint32_t start_day, spare;
};

/* Reads IFACE SIZE [DAY [WARNING]]. If word `*bad` is wrong, it returns what that should be. */
const char *data_plan_parse(const char *const *words, size_t count,
			    struct data_plan *plan, size_t *bad);

/*
 * Bytes, or a number with up to three decimals and kB, MB, GB or TB, which are powers
 * of 1000, or KiB, MiB, GiB or TiB.
 */
bool size_parse(const char *word, uint64_t max, uint64_t *bytes);

/* The same up to `whole`, or 1% to 100% of that, rounded up. */
bool size_parse_part(const char *word, uint64_t whole, uint64_t *bytes);

#endif
