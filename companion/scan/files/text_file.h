/* What is in one of scan's text files, whichever kind it is. */
#ifndef COMPANION_SCAN_FILES_TEXT_FILE_H
#define COMPANION_SCAN_FILES_TEXT_FILE_H

#include "companion/lines.h"
#include "companion/scan/calls/sink.h"
#include "companion/scan/files/file_kind.h"

/* A log streams. The other kinds are read whole, up to these sizes. */
#define SCRIPT_MAX_BYTES (8 << 20)
#define SOURCE_MAX_BYTES (64 << 20)

/*
 * `lines` is at its first line. If `*kind` is KIND_UNKNOWN, it is set from the name and the text before anything
 * is found. A failure is reported, and shows in `lines`. A script of a folder that
 * cannot be read to its end is a failure only if it names a wrapper or iptables.
 */
void text_file_scan(struct lines *lines, enum file_kind *kind, bool in_folder,
		    const struct sink *sink);

#endif
