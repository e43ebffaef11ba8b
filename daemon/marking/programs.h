/* Puts the marking programs into the kernel, and takes them out. */
#ifndef DAEMON_MARKING_PROGRAMS_H
#define DAEMON_MARKING_PROGRAMS_H

#include <stdbool.h>

struct marking_maps {
	int settings, users, selections;
};

/*
 * The first loads them, with an earlier daemon's maps if there are any. The second
 * has them run, once the maps are up to date. Both log why they return false.
 */
bool programs_load(struct marking_maps *maps);
bool programs_attach(void);

/* Lets go. Whatever is pinned goes on. */
void programs_close(void);

/* Removes those that an earlier daemon with the same state folder has left. */
int programs_remove(void);

#endif
