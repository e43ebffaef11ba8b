/* Numbers, read strictly. */
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 * Reads all `length` bytes as a number up to `max`, in base 10, 16 (0x is
 * optional) or 0 (as in C: 010 is eight). Unlike strtoul() it takes no space
 * or sign, whose meaning depends on the width of a long.
 */
bool number_parse(const char *text, size_t length, unsigned int base,
		  uint64_t max, uint64_t *number);

/* Reads FIRST-LAST, which may not descend, or one number that is both. */
bool number_parse_range(const char *word, unsigned int base, uint64_t max,
			uint64_t *first, uint64_t *last);

#endif
