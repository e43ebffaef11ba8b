/*
 * Android's sparse images. simg2img maps each run of blocks whole, and one may have
 * gigabytes. So simg2simg first cuts the image into pieces.
 */
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "companion/image/helper.h"
#include "companion/memory.h"

#define PACKAGE "android-sdk-libsparse-utils"
#define PIECE_BYTES "64000000"

/* Where the header has the size of a block, and then their number. */
#define SIZE_OFFSET 12

static bool has_room(struct unpacking *unpacking, int fd)
{
	uint32_t size[2] = { 0 };

	return pread(fd, size, sizeof(size), SIZE_OFFSET) < 0 ||
	       unpack_has_room(unpacking,
			       (uint64_t)le32toh(size[0]) * le32toh(size[1]),
			       1);
}

/* Makes the file "raw" of the pieces, and removes them. */
static bool join_pieces(struct unpacking *unpacking, int fd, const char *folder,
			int at)
{
	struct strings words = { 0 };
	bool done;

	strings_add(&words, memory_copy("simg2img"));
	do
		strings_add(&words,
			    memory_format("piece.%zu", words.count - 1));
	while (faccessat(at, words.items[words.count - 1], F_OK, 0) == 0);
	free(words.items[--words.count]);
	strings_add(&words, memory_copy("raw"));
	strings_add(&words, NULL);
	done = helper_run(unpacking, fd, folder, PACKAGE,
			  (const char *const *)words.items);
	for (size_t i = 1; i + 2 < words.count; i++)
		unlinkat(at, words.items[i], 0);
	strings_free(&words);
	return done;
}

int unpack_expand_sparse(struct unpacking *unpacking, int fd,
			 const char *folder)
{
	static const char *const cut[] = { "simg2simg", HELPER_INPUT, "piece",
					   PIECE_BYTES, NULL };
	int at = open(folder, O_PATH | O_CLOEXEC), raw = -1;
	uint64_t bytes = unpacking->bytes;
	bool done = has_room(unpacking, fd) &&
		    helper_run(unpacking, fd, folder, PACKAGE, cut);

	/* Neither the pieces nor the raw image stay. */
	unpacking->bytes = bytes;
	if (done && join_pieces(unpacking, fd, folder, at))
		raw = openat(at, "raw", O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
	if (raw < 0)
		unpack_fail(unpacking, "%s", strerror(errno));
	unpacking->bytes = bytes;
	unlinkat(at, "raw", 0);
	close(at);
	return raw;
}
