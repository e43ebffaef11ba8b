/* Any bytes after ELF's magic number, as a program for `netutils-policy scan`. */
#include <elf.h>
#include <unistd.h>

#include "tests/fuzz/rig/companion.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct file input = file_of(ELFMAG, SELFMAG);

	REQUIRE(write(input.fd, data, size) == (ssize_t)size);
	companion_scan(&input, NULL);
	close(input.fd);
	return 0;
}
