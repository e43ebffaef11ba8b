/*
 * Reads the forms in the table of commands. A form is parts between spaces:
 *
 *   add|remove   one of these keywords
 *   ID           a value, which has a capital first
 *   [PART]       a part that may be left out
 *   PART...      a part that may be repeated
 */
#ifndef DAEMON_CLIENT_PROTOCOL_USAGE_H
#define DAEMON_CLIENT_PROTOCOL_USAGE_H

#include "daemon/client/protocol/commands.h"

#define USAGE_MAX_PARTS 16

struct usage_part {
	char text[32]; /* without its brackets and dots */
	bool optional;
	bool repeats;
};

struct usage {
	size_t count;
	struct usage_part parts[USAGE_MAX_PARTS];
};

/* Splits the command's words and the form with that index. */
void usage_split(const struct daemon_command *row, size_t form,
		 struct usage *usage);

/* How many words a request has by any of the forms, the command's included. */
struct usage_bounds {
	size_t least, most;
};

struct usage_bounds usage_bounds(const struct daemon_command *row);

#endif
