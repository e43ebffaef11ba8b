/* Writes an image's files into a folder. No name or link in the image leads out of it. */
#ifndef COMPANION_IMAGE_WRITER_H
#define COMPANION_IMAGE_WRITER_H

#include "companion/image/unpack.h"

struct writer {
	struct unpacking *unpacking;
	const char *folder;
	struct archive *disk;
	struct archive_entry *entry; /* the current file */
};

struct written_file {
	const char *name; /* its path within the image */
	mode_t mode;
	const char *link; /* a symbolic link's text */
};

struct writer writer_open(struct unpacking *unpacking, const char *folder);

/* These three set the unpacking's error if they return false. */
bool writer_begin(struct writer *writer, const struct written_file *file);
bool writer_add(struct writer *writer, const char *bytes, size_t size);
bool writer_close(struct writer *writer);

/* Where the current file is. */
const char *writer_path(const struct writer *writer);

#endif
