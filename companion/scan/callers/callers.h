/*
 * The SELinux domains in which an image's files run. A program has its own, by its
 * label or its init service. A library or a helper has those of whatever loads or runs it.
 */
#ifndef COMPANION_SCAN_CALLERS_CALLERS_H
#define COMPANION_SCAN_CALLERS_CALLERS_H

#include "companion/scan/callers/domains.h"

/* How a unit uses a name, from the most certain way to the least. */
enum use_kind {
	USE_STARTS, /* a service starts that program */
	USE_NEEDS, /* the dynamic linker loads it */
	USE_NAMES /* it is among the strings, as for dlopen() or system() */
};

/* A file, or one command of an init file. It owns its strings. */
struct unit {
	char *path;
	size_t line; /* of the command; 0 for a file */
	char *device_path; /* of the file, or of the command's program */
	char *label; /* the file's context, or that in which the command runs */
	char *soname;
	bool is_silent; /* it was read to its end, and holds no call */
	bool is_by_name; /* after callers_of(): its users only name it */

	/* The rest is for callers.c. */
	bool is_resolved;
	struct strings domains;
	size_t last_search;
};

/* All zeros is an image without files. */
struct callers {
	struct domains domains;
	struct strings properties; /* each is NAME=FILE, and names a library */

	/* The rest is its own. */
	void *units, *names;
	size_t searches;
};

/* Takes over the strings. Returns the unit as it is kept. */
struct unit *callers_add(struct callers *callers, struct unit unit);

/* `text` is a file's name, without its folder. */
void callers_add_use(struct callers *callers, struct unit *user,
		     enum use_kind kind, const char *text);

/* NULL if there is none. */
struct unit *callers_find(const struct callers *callers, const char *path,
			  size_t line);

/* After the last unit. The list is sorted, and is empty if there is no telling. */
const struct strings *callers_of(struct callers *callers, struct unit *unit);

void callers_free(struct callers *callers);

#endif
