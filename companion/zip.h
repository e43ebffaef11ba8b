/*
 * The text of a zipped bug report. It is unpacked as it is read, never to disk, and
 * no other entry is unpacked.
 */
#ifndef COMPANION_ZIP_H
#define COMPANION_ZIP_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#define ZIP_MAGIC "PK\3\4"

/* Logs pack about 15 to 1, and images less. */
#define ZIP_MAX_RATIO 200

#define ZIP_DAMAGED "is a damaged zip, or one that is cut short"
#define ZIP_ENCRYPTED "is an encrypted zip; unpack it first"
#define ZIP_OVER_RATIO "unpacks to over 200 times its size, which is the limit"

struct zip;
struct archive_entry;

/* Whether a zip in a regular file is a bug report or one text, and not a tree of files. */
bool zip_is_of_text(int fd);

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

/* The rest is for any reader of a zip. */

/* libarchive's reader, before the first entry. NULL if the zip is damaged. */
struct archive *zip_archive(int fd);

/* As archive_read_next_header(). */
int zip_next_entry(struct archive *archive, struct archive_entry **entry);
const char *zip_entry_name(struct archive_entry *entry);

/* Whether the entry is one that macOS adds of its own accord. */
bool zip_is_from_macos(const char *name);

#endif
