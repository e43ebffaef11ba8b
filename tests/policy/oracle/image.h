/* The tool's own constants and variables, in memory. */
#ifndef ORACLE_IMAGE_H
#define ORACLE_IMAGE_H

#include <stdbool.h>
#include <stddef.h>

/* Keeps the variables' values. Each page of them then faults at its first write. */
void image_save(void);

/* For the handler of that fault. Returns false if the address is no variable's. */
bool image_note_write(const void *address);

/* Puts the values back, on the few pages that were ever written. */
void image_restore(void);

/* They hold the tool's keywords. */
const char *image_constants(size_t *size);

#endif
