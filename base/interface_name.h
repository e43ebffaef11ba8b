/* The names of interfaces that mean the same to every tool. */
#ifndef BASE_INTERFACE_NAME_H
#define BASE_INTERFACE_NAME_H

#include <stdbool.h>

#define INTERFACE_NAME_RULE \
	"an interface's name has 1 to 15 letters, digits, _, . or -"

bool is_interface_name(const char *name);

#endif
