/* Learns what one file of an image loads or runs, before any command is judged. */
#ifndef COMPANION_SCAN_CALLERS_SURVEY_H
#define COMPANION_SCAN_CALLERS_SURVEY_H

#include "companion/scan/callers/callers.h"
#include "companion/scan/files/file_kind.h"
#include "companion/scan/files/folder.h"

/* Adds those properties of a file such as build.prop that name a library. */
void survey_properties(struct callers *callers, struct lines *lines);

/* After all properties. Takes over the descriptor. It leaves errors to the reading that follows. */
void survey_file(struct callers *callers, int fd,
		 const struct folder_file *file, enum file_kind kind);

#endif
