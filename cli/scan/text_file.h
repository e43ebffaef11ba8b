/* The calls in one of scan's files, whichever kind it is. */
#ifndef CLI_SCAN_TEXT_FILE_H
#define CLI_SCAN_TEXT_FILE_H

#include "cli/lines.h"
#include "cli/scan/call.h"

/* A log streams. The other kinds are read whole, up to this size. */
#define SCRIPT_MAX_BYTES (8 << 20)

enum file_kind {
	KIND_UNKNOWN, /* tell from its name and text */
	KIND_SCRIPT,
	KIND_RC,
	KIND_LOG
};

/* Finds "script", "rc" or "log". */
bool file_kind_find(const char *name, enum file_kind *kind);

/* Passes each call to `found`, in order. Errors go to lines_fail(). */
void scan_file(struct lines *lines, enum file_kind kind, call_fn *found,
	       void *context);

#endif
