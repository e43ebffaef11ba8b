/* What the files of this folder share. */
#ifndef DAEMON_CONFIG_OPTIONS_H
#define DAEMON_CONFIG_OPTIONS_H

#include <limits.h>
#include <stdio.h>

#include "daemon/config/config.h"

/* A configuration that is being read. */
struct loading {
	struct config *config;
	const struct config *old;
	struct text *problem;
	char place[PATH_MAX]; /* "FILE:LINE: ", or empty */
	char option[256]; /* "--NAME VALUE: ", or empty */
};

enum {
	ONLY_ON_COMMAND_LINE = 1,
	FIXED_AT_START = 2
};

struct option_row {
	const char *name;
	const char *argument; /* its name in the usage, or NULL for a switch */
	const char *help;
	/* Without this, the value goes into the member as it is. */
	bool (*set)(struct loading *loading, const char *value);
	size_t member, size;
	unsigned int flags;
};

/* It ends at a row of zeros. */
extern const struct option_row option_rows[];

/* Says what is wrong, after the place and the option, and returns false. */
bool refuse(struct loading *loading, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* For a switch, NULL is off and any text is on. */
bool option_set(struct loading *loading, const struct option_row *row,
		const char *value);

/* Refuses a bad name, and an interface that has another role than `allowed`, which may be NULL. */
bool check_interface(struct loading *loading, const char *name,
		     const struct array *allowed);

bool add_share(struct loading *loading, const char *name);
bool add_vpn(struct loading *loading, const char *value);

/* Whether the text starts with users=, share= or dns=. */
bool is_part_of_vpn(const char *text);
bool read_file(struct loading *loading, const char *path);
bool read_optional_file(struct loading *loading, const char *path);

#endif
