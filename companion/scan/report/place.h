/* The file that scan is reading, and how a place in it is shown. */
#ifndef COMPANION_SCAN_REPORT_PLACE_H
#define COMPANION_SCAN_REPORT_PLACE_H

#include <stddef.h>
#include <stdint.h>

#include "companion/scan/files/file_kind.h"

struct scanned_file {
	const char *path;
	size_t number; /* from 1, among all that the scan has opened */
	enum file_kind kind;
};

/* Prints "PATH:LINE: " or, if the line is 0, "PATH:0xOFFSET: ". */
void place_print(const struct scanned_file *file, size_t line, uint64_t offset);

/* Prints an indented line under it, unless `text` is NULL. */
void place_print_detail(const char *label, const char *text);

#endif
