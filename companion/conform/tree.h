/* A system image as its device would see it: paths, symlinks and labels. */
#ifndef COMPANION_CONFORM_TREE_H
#define COMPANION_CONFORM_TREE_H

#include <limits.h>
#include <stdbool.h>
#include <sys/stat.h>

#include "companion/image/unpack.h"

#define LABEL_TYPE_BYTES 256

struct tree {
	char root[PATH_MAX]; /* on this machine; "" for "/" */
	const char *mount; /* where the device has it: "" or "/system" */
	struct selabel_handle *contexts; /* NULL: the files' own labels count */
	struct unpacking unpacking;
	bool lacks_modes;
	bool is_unpacked; /* so its files have lost their extended attributes */
};

/*
 * `root` is a folder or an image's file. False, with the error printed; either way,
 * call tree_close(). Labels come from `file_contexts` if it is
 * given; else from the files if the root has one; else from the image's own
 * plat_file_contexts, if any.
 */
bool tree_open(struct tree *tree, const char *root, const char *file_contexts);
void tree_close(struct tree *tree);

/*
 * Turns a path on the device into one on this machine, following symlinks
 * without leaving the image. False, with errno, if it leads to nothing.
 */
bool tree_resolve(const struct tree *tree, const char *path,
		  char found[PATH_MAX]);

/* The way back, for a path under the root. */
void tree_device_path(const struct tree *tree, const char *found,
		      char path[PATH_MAX]);

/* The type in the label of a path under the root. False if it has none. */
bool tree_label_type(const struct tree *tree, const char *found, mode_t mode,
		     char type[LABEL_TYPE_BYTES]);

#endif
