/* Runs a format's own program on an image, so that it can write to one folder only. */
#ifndef COMPANION_IMAGE_HELPER_H
#define COMPANION_IMAGE_HELPER_H

#include "companion/image/unpack.h"

/* The word by which the program opens the image. */
#define HELPER_INPUT "/proc/self/fd/0"

/*
 * The program starts in `folder`, and is ended if it writes more than the limits
 * allow. `package` is the Debian package that has it.
 */
bool helper_run(struct unpacking *unpacking, int image, const char *folder,
		const char *package, const char *const *words);

#endif
