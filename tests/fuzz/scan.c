/* Any bytes as a file for `netutils-policy scan`, which has to tell its kind. */
#include <unistd.h>

#include "tests/fuzz/rig/companion.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct file input = file_of(data, size);

	companion_scan(&input, NULL);
	close(input.fd);
	return 0;
}
