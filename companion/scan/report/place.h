/* How a place in a file is shown. */
#ifndef COMPANION_SCAN_REPORT_PLACE_H
#define COMPANION_SCAN_REPORT_PLACE_H

#include <stddef.h>
#include <stdint.h>

#include "companion/scan/files/file.h"

/* Prints "PATH:LINE: " or, if the line is 0, "PATH:0xOFFSET: ". */
void place_print(const struct scanned_file *file, size_t line, uint64_t offset);

/* Prints an indented line under it, unless `text` is NULL. */
void place_print_detail(const char *label, const char *text);

#endif
