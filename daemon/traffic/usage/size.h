/* Amounts of data, as data plans state them. */
#ifndef DAEMON_TRAFFIC_USAGE_SIZE_H
#define DAEMON_TRAFFIC_USAGE_SIZE_H

#include <stdbool.h>
#include <stdint.h>

/*
 * Bytes, or a number with up to three decimals and kB, MB, GB or TB, which are powers
 * of 1000, or KiB, MiB, GiB or TiB.
 */
bool size_parse(const char *word, uint64_t max, uint64_t *bytes);

/* The same up to `whole`, or 1% to 100% of that, rounded up. */
bool size_parse_part(const char *word, uint64_t whole, uint64_t *bytes);

#endif
