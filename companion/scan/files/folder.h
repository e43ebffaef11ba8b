/* A walk over a folder's files, in the order of their names. It follows no link. */
#ifndef COMPANION_SCAN_FILES_FOLDER_H
#define COMPANION_SCAN_FILES_FOLDER_H

#include <stddef.h>

struct folder_walk {
	/* Gets each regular file, open for reading. It closes the descriptor. */
	void (*visit)(void *context, int fd, const char *path);
	void *context;
	size_t others; /* links, devices, FIFOs and sockets */
	size_t failures; /* what could not be opened or listed; each is reported */
};

/* Takes over the descriptor of the folder that is at `path`. */
void folder_walk(struct folder_walk *walk, int fd, const char *path);

#endif
