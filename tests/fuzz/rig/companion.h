/* Runs a subcommand of the companion within a fuzz target. */
#ifndef TESTS_FUZZ_RIG_COMPANION_H
#define TESTS_FUZZ_RIG_COMPANION_H

#include <json-c/json.h>

#include "companion/subcommand.h"
#include "tests/fuzz/rig/target.h"

/* A file in memory. Close its descriptor when done. */
struct file {
	int fd;
	char path[32];
};

struct file file_of(const void *bytes, size_t size);

/* Returns the output, to free(). It must be printable. The arguments end with NULL. */
char *companion_run(const struct subcommand *subcommand, char **argv);

/* The same for output that must be JSON. Returns NULL if there was none. */
struct json_object *companion_json(const struct subcommand *subcommand,
				   char **argv);

/*
 * Scans the file as `kind`, or as what it seems if that is NULL. With the rules that
 * scan suggests, only what it said no rule can allow may still be refused.
 */
void companion_scan(struct file *input, const char *kind);

#endif
