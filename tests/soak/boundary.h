/*
 * Whose a name is, stated again from the design. The judge uses neither policy/
 * nor rules/, so that a mistake there is not repeated here.
 */
#ifndef SOAK_BOUNDARY_H
#define SOAK_BOUNDARY_H

#include <stdbool.h>
#include <stddef.h>

bool vendor_interface(const char *name);
bool vendor_chain(const char *name);

/* Whether output holds a mark that only the platform's objects carry. */
bool shows_platform(const char *output, size_t size);

#endif
