/*
 * The text of a zipped bug report. It is unpacked as it is read, never to disk, and
 * no other entry is unpacked.
 */
#ifndef COMPANION_ZIP_H
#define COMPANION_ZIP_H

#include <stdint.h>
#include <sys/types.h>

#define ZIP_MAGIC "PK\3\4"

struct zip;

/*
 * `start` is what has been read from the descriptor already. Always returns a zip
 * to close, which may have an error.
 */
struct zip *zip_open(int fd, const char *start, size_t size);
void zip_close(struct zip *zip);

/* Why it cannot be read any further, or NULL. */
const char *zip_error(const struct zip *zip);

/* The text's name in the archive, and its size or 0. */
const char *zip_name(const struct zip *zip);
uint64_t zip_size(const struct zip *zip);

/* Returns 0 at the end, or after an error. */
size_t zip_read(struct zip *zip, char *bytes, size_t size);

#endif
