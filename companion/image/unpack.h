/* Unpacks images and zips into a temporary folder, without root and within limits. */
#ifndef COMPANION_IMAGE_UNPACK_H
#define COMPANION_IMAGE_UNPACK_H

#include <stdint.h>
#include <sys/stat.h>

#include "companion/image/format.h"
#include "companion/image/scratch.h"

/* These hold for all that one run unpacks. */
#define UNPACK_MAX_BYTES ((uint64_t)32 << 30)
#define UNPACK_MAX_FILES 200000

/* Folders within each other, and images. A compressed APEX in a zip in a zip takes six. */
#define UNPACK_MAX_DEPTH 200
#define UNPACK_MAX_NESTING 8
#define UNPACK_TOO_DEEP "is more than 200 folders deep"
#define UNPACK_TOO_NESTED "is more than 8 images deep"

/* What an ext4 image says of a file, and an unprivileged copy cannot keep. */
struct attributes {
	ino_t copy;
	char *label; /* an SELinux context, or NULL */
	bool has_capability;
};

/* All zeros is the state before the first image. */
struct unpacking {
	bool keeps_modes;
	bool has_labels; /* some file of some image had one */
	char *error; /* why the last image could not be unpacked */

	/* The rest is for the files of this folder. */
	struct scratch scratch;
	dev_t device;
	unsigned int names;
	uint64_t bytes, files;
	void *attributes;
};

/*
 * Returns the path of a folder with the file's contents, to free(); or NULL, with
 * the error set. Images within it stay packed.
 */
char *unpack(struct unpacking *unpacking, int fd,
	     const struct image_format *format);

/* NULL unless the file is a copy from an ext4 image. */
const struct attributes *unpack_attributes(const struct unpacking *unpacking,
					   const struct stat *status);

/* Removes all that was unpacked. */
void unpack_end(struct unpacking *unpacking);

/* The rest is for the formats. */

/* Sets the error, unless there is one. Returns false. */
bool unpack_fail(struct unpacking *unpacking, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Whether so much more is within the limits. If not, it sets the error. */
bool unpack_has_room(struct unpacking *unpacking, uint64_t bytes,
		     uint64_t files);

/* Takes over the label. */
void unpack_note(struct unpacking *unpacking, struct attributes attributes);

/* Works in the empty `folder`. Returns the raw image, which has no name; or -1. */
int unpack_expand_sparse(struct unpacking *unpacking, int fd,
			 const char *folder);

/* These fill the empty `folder`. */
bool unpack_zip(struct unpacking *unpacking, int fd, const char *folder);
bool unpack_ext4(struct unpacking *unpacking, int fd, const char *folder);

#endif
