/*
 * The commands that a program can send, from its strings. They come in three
 * shapes: with the tool's name first, with %s for it, and with no tool at all.
 * The last needs another string that names the tool's program.
 */
#ifndef COMPANION_SCAN_FORMATS_FORMATS_H
#define COMPANION_SCAN_FORMATS_FORMATS_H

#include <stdint.h>

#include "companion/scan/calls/call.h"

/* A longer string is no command. */
#define FORMAT_MAX_BYTES 16384

#define FORMATS_OVERFLOWED \
	"has over 32 MiB of strings that may be commands, and the rest were not read"

/* A string's place is a line of source, or else an offset in a binary. */
struct string_place {
	size_t line;
	uint64_t offset;
};

/* All zeros is a program without strings. */
struct formats {
	struct candidate *candidates;
	size_t count;
	size_t bytes;
	bool overflowed; /* it has more such strings than are kept */
	struct named_tool {
		bool by_wrapper, by_path, by_name;
		bool called;
		struct string_place place; /* of the wrapper's name */
	} tools[TOOL_COUNT];
};

/* Takes each string in turn. It keeps only those that may matter. */
void formats_add(struct formats *formats, const char *string,
		 struct string_place place);

/* Passes each command to `found`, and frees the strings. */
void formats_finish(struct formats *formats, call_fn *found, void *context);

#endif
