/* The strings and the libraries of an ELF file of any machine. Nothing of it is run. */
#ifndef COMPANION_SCAN_FORMATS_ELF_FILE_H
#define COMPANION_SCAN_FORMATS_ELF_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef void elf_string_fn(void *context, const char *string, uint64_t offset);

/* `is_own`: the name is the file's own, and not that of a library that it needs. */
typedef void elf_link_fn(void *context, const char *name, bool is_own);

/* One of the errors. It is known by its address. */
extern const char elf_file_cut_short[];

bool elf_file_starts(const char *bytes, size_t size);

/*
 * Gives the strings that a regular file loads, in constant memory. Where its headers
 * are damaged, all of it is read. Returns NULL, or why it could not be read.
 */
const char *elf_file_read(int fd, elf_string_fn *found, void *context);

/* Gives the names in its dynamic section, if it has one. */
void elf_file_links(int fd, elf_link_fn *found, void *context);

#endif
