/* What is in one file, whichever kind it is. */
#ifndef COMPANION_SCAN_FILES_FILE_H
#define COMPANION_SCAN_FILES_FILE_H

#include "companion/scan/calls/sink.h"
#include "companion/scan/files/file_kind.h"

struct scanned_file {
	const char *path;
	size_t number; /* from 1, among all that the scan has opened */
	enum file_kind kind;
	bool in_folder;
};

/*
 * Takes over the descriptor, and reports why it returns false. Before anything is
 * found, `file` has the kind, and the path of a zip's text.
 */
bool file_scan(int fd, struct scanned_file *file, const struct sink *sink);

#endif
