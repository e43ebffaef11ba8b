/* Which reader a file needs. */
#ifndef COMPANION_SCAN_FILES_FILE_KIND_H
#define COMPANION_SCAN_FILES_FILE_KIND_H

#include <stdbool.h>

enum file_kind {
	KIND_UNKNOWN,
	KIND_SCRIPT,
	KIND_RC,
	KIND_LOG,
	KIND_SOURCE,
	KIND_BINARY
};

/* Finds "script", "rc", "log" or "source". */
bool file_kind_find(const char *name, enum file_kind *kind);

/* Also "binary". NULL for KIND_UNKNOWN. */
const char *file_kind_name(enum file_kind kind);

enum file_kind file_kind_by_name(const char *path);

/*
 * By the name and the start of a regular file, whose offset it leaves alone. In a
 * folder, a log or any other file is KIND_UNKNOWN, and is passed over. Elsewhere
 * it tells only a binary, and leaves text to its reader.
 */
enum file_kind file_kind_sniff(int fd, const char *path, bool in_folder);

#endif
