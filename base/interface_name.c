#include "base/interface_name.h"

#include <stddef.h>

#define INTERFACE_MAX_BYTES 15

/* No `:`, since the kernel takes wlan0:oem0 for wlan0. */
bool is_interface_name(const char *name)
{
	size_t length = 0;

	for (; name[length]; length++) {
		char c = name[length];

		if (!(c >= 'a' && c <= 'z') && !(c >= 'A' && c <= 'Z') &&
		    !(c >= '0' && c <= '9') && c != '_' && c != '.' && c != '-')
			return false;
	}
	return length > 0 && length <= INTERFACE_MAX_BYTES;
}
