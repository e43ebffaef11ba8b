/* What a fuzz target defines, and how it states a property. */
#ifndef TESTS_FUZZ_RIG_TARGET_H
#define TESTS_FUZZ_RIG_TARGET_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Unlike assert(), it holds under NDEBUG. */
#define REQUIRE(property) \
	((property) ? (void)0 : broken(__FILE__, __LINE__, #property))

static inline _Noreturn void broken(const char *file, int line,
				    const char *property)
{
	fprintf(stderr, "%s:%d: broken: %s\n", file, line, property);
	abort();
}

static inline bool is_printable(const char *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		if (bytes[i] < ' ' || bytes[i] > '~')
			return false;
	return true;
}

#endif
