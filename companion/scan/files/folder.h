/*
 * A walk over the files of a folder or an image, in the order of their names. It enters
 * the images and APEXes within, and follows no link. It can be made more than once.
 */
#ifndef COMPANION_SCAN_FILES_FOLDER_H
#define COMPANION_SCAN_FILES_FOLDER_H

#include "companion/image/unpack.h"

struct folder_file {
	const char *path; /* to show, as in vendor.img/bin/rild */
	const char *device_path; /* NULL outside any partition */
	const char *label; /* the SELinux context in its image, or NULL */
	bool is_platform; /* it is in a partition that holds no vendor code */
};

/* Gets a regular file, open for reading. It closes the descriptor. */
typedef void folder_visit_fn(void *context, int fd,
			     const struct folder_file *file);

/* All zeros is the state before the first walk. */
struct folder_walk {
	folder_visit_fn *visit;
	void *context;
	bool is_quiet; /* a later walk reports and counts these two */
	size_t others; /* links, devices, pipes, and what holds no program */
	size_t failures; /* what could not be opened, listed or unpacked */

	/* The rest is the walk's own. */
	struct unpacking unpacking;
	void *images;
};

/* Whether it is a folder, an image or an archive. A zip of one text is none of these. */
bool folder_can_walk(int fd);

/* Takes over the descriptor of what is at `path`. */
void folder_walk(struct folder_walk *walk, int fd, const char *path);

/* Removes what the walks have unpacked. */
void folder_walk_end(struct folder_walk *walk);

#endif
