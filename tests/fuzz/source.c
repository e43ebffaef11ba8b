/* Any bytes as C or C++ source for `netutils-policy scan`. */
#include <unistd.h>

#include "tests/fuzz/rig/companion.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct file input = file_of(data, size);

	companion_scan(&input, "source");
	close(input.fd);
	return 0;
}
