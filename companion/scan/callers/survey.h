/* Learns what one file of an image loads or runs, before any command is judged. */
#ifndef COMPANION_SCAN_CALLERS_SURVEY_H
#define COMPANION_SCAN_CALLERS_SURVEY_H

#include "companion/scan/callers/callers.h"
#include "companion/scan/files/file_kind.h"
#include "companion/scan/files/folder.h"

/* Takes over the descriptor. It leaves errors to the reading that follows. */
void survey_file(struct callers *callers, int fd,
		 const struct folder_file *file, enum file_kind kind);

#endif
