/*
 * The strings of a C or C++ file. Those that are joined by the compiler, by + or by
 * << count as one, with %s for each part that is not a constant. So do the words
 * of a list that starts with a tool's path, as for execl().
 */
#ifndef COMPANION_SCAN_FORMATS_C_SOURCE_H
#define COMPANION_SCAN_FORMATS_C_SOURCE_H

#include "companion/scan/formats/formats.h"

void c_source_read(const char *text, struct formats *formats);

#endif
