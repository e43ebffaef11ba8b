/* The formats that hold other files, told by their first bytes. */
#ifndef COMPANION_IMAGE_FORMAT_H
#define COMPANION_IMAGE_FORMAT_H

#include <stdbool.h>
#include <stddef.h>

enum image_kind {
	IMAGE_ZIP,
	IMAGE_SPARSE,
	IMAGE_EXT4,
	IMAGE_EROFS,
	/* The last two cannot be opened. */
	IMAGE_OF_PARTITIONS, /* it holds a device's programs, whatever its name */
	IMAGE_OTHER /* it may as well be some chip's firmware */
};

struct image_format {
	enum image_kind kind;
	const char *name; /* such as "an ext4 image" */
	const char *tool; /* what unpacks one that cannot be opened, or NULL */
};

/* NULL if the bytes start no such file. */
const struct image_format *image_format_of(const char *start, size_t size);

/* The same for a regular file, whose offset it leaves alone. */
const struct image_format *image_format_of_file(int fd);

/* Says what the file is and what unpacks it. The text is to free(). */
char *image_format_advice(const struct image_format *format);

#endif
