/* Amounts of data, as people write them. */
#ifndef DAEMON_CONFIG_SIZE_H
#define DAEMON_CONFIG_SIZE_H

#include <stdbool.h>
#include <stdint.h>

enum size_fault {
	SIZE_IS_FINE,
	SIZE_IS_WRONG,
	SIZE_HAS_COMMA, /* it may stand for a point, or between thousands */
	SIZE_MAY_BE_BITS,
	SIZE_MAY_BE_PERCENT
};

/*
 * Reads bytes, or a number with up to three decimals and a unit. The units k, M, G and T are
 * powers of 1000, and Ki to Ti are powers of 1024. A B may follow, and a space may come before.
 */
enum size_fault size_parse(const char *word, uint64_t max, uint64_t *bytes);

/* The same up to `whole`, or a percentage of that, rounded up. */
enum size_fault size_parse_part(const char *word, uint64_t whole,
				uint64_t *bytes);

/* Whether the second word may be the unit of the first. */
bool size_is_split(const char *number, const char *unit);

#endif
