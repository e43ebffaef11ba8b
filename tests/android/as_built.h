/*
 * Runs the case tables under a folder against the rules that a device builds in.
 * Those in tests/policy/cases there are the project's, and all others the device's.
 */
#ifndef TESTS_ANDROID_AS_BUILT_H
#define TESTS_ANDROID_AS_BUILT_H

#include <stddef.h>

typedef void as_built_failure_fn(const char *path, size_t line,
				 const char *message);

/* Runs the tables whose names end in `kind`. Returns the number of cases that applied. */
size_t as_built_run(const char *folder, const char *kind,
		    as_built_failure_fn *fail);

#endif
