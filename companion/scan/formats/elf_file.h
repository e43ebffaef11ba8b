/* The strings that an ELF file of any machine loads. Nothing of it is run. */
#ifndef COMPANION_SCAN_FORMATS_ELF_FILE_H
#define COMPANION_SCAN_FORMATS_ELF_FILE_H

#include "companion/scan/formats/formats.h"

bool elf_file_starts(const char *bytes, size_t size);

/*
 * Reads a regular file, in constant memory. Where its headers are damaged, all of
 * it is read. Returns NULL, or why it could not be read.
 */
const char *elf_file_read(int fd, struct formats *formats);

#endif
